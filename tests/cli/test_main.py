"""How every command starts and ends."""

import gzip
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import COMMAND, run, write_lines

# A command that copies lines, inside the frame that all commands share.
COPY = [
    sys.executable,
    "-c",
    """
import click
from mtplug.cli import main, options
from mtplug.cli.output import open_output, write_lines
from mtplug.text.lines import read_lines

@click.command()
@options.output
def copy(output):
    with open_output(output) as stream:
        click.echo("ready", err=True)
        write_lines(stream, read_lines("-"), flush=True)

main.run(copy, "copy")
""",
]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize("group", [[], ["train"], ["evaluate"], ["view"]])
def test_help_imports_nothing_heavy(group):
    done = run(*group, "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Usage: mtplug" in done.stdout
    assert "click" in imported
    assert not imported & {"numpy", "numba", "sacremoses", "sacrebleu", "kenlm", "sklearn"}


def test_bad_input_exits_with_1_and_bad_usage_with_2(tmp_path):
    done = run("evaluate", "links", tmp_path / "missing", status=1)
    assert done.stderr.startswith("mtplug: error: cannot read") and not done.stdout
    assert "standard input" in run("evaluate", "links", "-", "-", status=2).stderr
    assert "No such command" in run("nothing", status=2).stderr


@pytest.mark.parametrize("place", [0, 1, 2])
def test_the_encoding_holds_for_every_input_wherever_it_stands(tmp_path, place):
    (tmp_path / "gold").write_bytes("Moscow\tМосква\n".encode("cp1251"))
    arguments = [tmp_path / "gold", "-"]
    arguments.insert(place, "--encoding=cp1251")
    done = run("evaluate", "words", *arguments, stdin="Moscow\tМОСКВА\n".encode("cp1251"))
    assert done.stdout.startswith("top-1 100.00")


def test_quiet_drops_notes(tmp_path):
    arguments = "evaluate", "links", write_lines(tmp_path / "gold", ["0-0"])
    assert "first 1 of 2" in run(*arguments, stdin="0-0\n1-1\n").stderr
    assert run(*arguments, "-q", stdin="0-0\n1-1\n").stderr == ""


def test_hindi_passes_through_a_compressed_pipe_under_an_ascii_locale():
    text = "लंदन\n".encode()
    options = {"input": gzip.compress(text), "env": os.environ | ASCII}
    assert subprocess.run(COPY, capture_output=True, **options).stdout == text
    assert "लंदन" in run("evaluate", "links", "-", "x", stdin=text, env=ASCII, status=1).stderr


def test_a_closed_pipe_ends_the_command_quietly():
    with subprocess.Popen(COPY, **PIPES) as process:
        process.stdout.close()
        _, errors = process.communicate(b"line\n" * 1000)
    assert (process.returncode, errors) == (0, b"ready\n")


def test_help_into_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "--help"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(COPY, input=b"line\n", stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert b"No space" in done.stderr and b"Traceback" not in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout")
def test_naming_standard_output_does_not_replace_the_file_behind_it(tmp_path):
    log = write_lines(tmp_path / "log", ["old"])
    with log.open("ab") as stream:
        subprocess.run([*COPY, "-o", "/dev/stdout"], input=b"new\n", stdout=stream, check=True)
    assert log.read_text() == "old\nnew\n"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_leaves_the_old_output_whole(tmp_path, name):
    def hear_interrupts():  # A shell's background jobs inherit an ignored SIGINT.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    output, number = write_lines(tmp_path / "out", ["old"]), getattr(signal, name)
    with subprocess.Popen([*COPY, "-o", output], preexec_fn=hear_interrupts, **PIPES) as process:
        assert process.stderr.readline() == b"ready\n"
        process.send_signal(number)
        assert b"Traceback" not in process.stderr.read()
    assert output.read_text() == "old\n"
    if name != "SIGKILL":
        assert process.returncode == 128 + number
        assert list(tmp_path.iterdir()) == [output]
