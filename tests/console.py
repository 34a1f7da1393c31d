"""Runs the `console` blocks of a page of the manual, in one process so that it is quick.

`python tests/console.py PAGE...` writes today's output into the pages.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from click.testing import CliRunner
from support import EXAMPLES

from mtplug.cli import fast_align
from mtplug.cli.main import cli

PROGRAMS = {"mtplug": cli, "mtplug-fast-align": fast_align.command}
BLOCK = re.compile(r"(?<=^```console\n).*?(?=^```)", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.M)
STAGE = re.compile(r"""(?:'[^']*'|"[^"]*"|[^|])+""")  # A part of a pipeline.


def output_of(command):
    """What a pipeline prints. A shell runs other programs, and those whose notes are shown."""
    data = b""
    for stage in STAGE.findall(command.replace("\\\n", "")):
        program, *arguments = shlex.split(stage)
        if program not in PROGRAMS or "2>&1" in arguments:
            done = subprocess.run(["bash", "-c", stage], input=data, capture_output=True)
            assert done.returncode == 0, done.stderr.decode()
            data = done.stdout
            continue
        redirected = arguments[-2:-1] == [">"]
        given = arguments[:-2] if redirected else arguments
        done = CliRunner().invoke(PROGRAMS[program], given, input=data, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        data = done.stdout_bytes
        if redirected:
            Path(arguments[-1]).write_bytes(data)
            data = b""
    return data.decode()


def with_real_output(text):
    """A page as it should be. Its commands run in order, in the current folder."""

    def run_block(block):
        return "".join(f"$ {one}\n{output_of(one)}" for one in COMMAND.findall(block[0]))

    return BLOCK.sub(run_block, text)


if __name__ == "__main__":
    os.environ["PATH"] = str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]
    for page in [Path(name).resolve() for name in sys.argv[1:]]:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            Path("examples").symlink_to(EXAMPLES)
            page.write_text(with_real_output(page.read_text("utf-8")), "utf-8")
            os.chdir(page.parent)
