"""`mtplug align` as a process."""

import gzip
import json
import os
import signal
import subprocess
import time

import pytest
from support import COMMAND, EXAMPLES, lines_of, run, write_lines

CORPUS = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"


@pytest.fixture(scope="module")
def model(aligned, tmp_path_factory):
    folder = tmp_path_factory.mktemp("align") / "model"
    aligned.aligner.save(folder)
    return folder


def printed(alignments):
    return "".join(f"{one}\n" for one in alignments)


def test_training_writes_links_and_all_that_is_asked_for(aligned, tmp_path):
    files = {name: tmp_path / name for name in ("scores", "table", "pairs", "save")}
    flags = [part for name, path in files.items() for part in (f"--{name}", path)]
    done = run("align", "--translit", *CORPUS, *flags, env={"LC_ALL": "C", "PYTHONUTF8": "0"})
    assert done.stdout == printed(aligned)
    assert f"aligned {len(aligned)} sentence pairs" in done.stderr
    assert list(map(float, lines_of(files["scores"]))) == pytest.approx(
        [one.score for one in aligned], abs=1e-4
    )
    assert "Budapest\tबुडापेस्ट\t1.0000" in lines_of(files["pairs"])
    rows = [line.split("\t") for line in lines_of(files["table"])]
    assert next(row for row in rows if row[0] == "and")[1] == "और"
    assert sum(float(row[2]) for row in rows if row[0] == "and") == pytest.approx(1, abs=0.01)
    assert run("align", "--model", files["save"], *CORPUS).stdout == done.stdout


def test_a_compressed_windows_bitext_on_a_pipe(example, aligned):
    text = "\r\n".join(f"{source}||| {target}" for source, target in zip(*example, strict=True))
    done = run("align", "--translit", "-q", stdin=gzip.compress(text.encode("utf-16")))
    assert (done.stdout, done.stderr) == (printed(aligned), "")


def test_formats(model):
    def output(name):
        return run(
            "align", "--model", model, "--format", name, stdin="Priya .\tप्रिया ।\n\n"
        ).stdout.split("\n")

    assert output("words") == ["Priya<->प्रिया .<->।", "", ""]
    assert output("probabilities")[0] == "0-0:1.000 1-1:1.000"
    first, empty = map(json.loads, output("json")[:2])
    assert (first["source"], first["links"], empty["score"]) == (
        ["Priya", "."],
        [[0, 0], [1, 1]],
        None,
    )


def test_each_line_is_answered_before_the_next_is_sent(model):
    command = [*COMMAND, "align", "--model", model, "--line-buffered", "-q"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        for line, answer in (
            ("Priya ||| प्रिया", b"0-0\n"),
            ("", b"\n"),
            ("Rahul . ||| राहुल ।", b"0-0 1-1\n"),
        ):
            process.stdin.write(f"{line}\n".encode())
            assert process.stdout.readline() == answer
    assert process.returncode == 0


def test_a_killed_run_resumes_to_the_same_result(tmp_path):
    arguments = ["align", "--translit", *CORPUS, "--schedule", "ibm1:2,hmm:30"]
    checkpoint = ["--checkpoint", tmp_path / "state"]
    with subprocess.Popen(
        [*COMMAND, *arguments, *checkpoint], stdout=subprocess.DEVNULL
    ) as process:
        while not (tmp_path / "state").exists() and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    resumed = run(*arguments, *checkpoint)
    assert "resuming" in resumed.stderr
    assert resumed.stdout == run(*arguments).stdout


def test_what_was_learned_is_kept_when_the_reader_of_the_links_goes(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    flags = "--table", tmp_path / "table", "--save", tmp_path  # Into the folder that was empty.
    subprocess.run([*COMMAND, "align", *CORPUS, *flags], stdout=writer, check=True)
    os.close(writer)
    assert len(lines_of(tmp_path / "table")) > 1000
    assert (tmp_path / "manifest.json").exists()


def test_outputs_may_share_a_stream(model):
    flags = "--model", model, "-o", "/dev/stdout", "--scores", "/dev/stdout"
    lines = run("align", *flags, stdin="Priya ||| प्रिया\n").stdout.splitlines()
    assert len(lines) == 2 and "0-0" in lines


def test_bad_input_names_its_place_and_leaves_old_output(tmp_path):
    output = write_lines(tmp_path / "links", ["old"])
    bitext = write_lines(tmp_path / "bitext", ["a ||| b", "no separator"])
    assert "bitext, line 2" in run("align", bitext, "-o", output, status=1).stderr
    assert "has 2 lines but" in run("align", bitext, CORPUS[0], "-o", output, status=1).stderr
    assert "not an mtplug model" in run("align", *CORPUS, "--save", tmp_path, status=1).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bitext", "links"]
    assert lines_of(output) == ["old"]


@pytest.mark.parametrize(
    "flags",
    [
        ["--model", "m", "--lambda", "3"],
        ["--line-buffered"],
        ["--pairs", "p"],
        ["--schedule", "x"],
        ["-o", "same", "--table", "./same"],
    ],
)
def test_bad_usage(flags, tmp_path):
    assert run("align", *CORPUS, *flags, status=2, cwd=tmp_path).stdout == ""
