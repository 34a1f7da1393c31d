"""What tests of several packages share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SAVED_MODELS = ROOT / "tests" / "saved_models"
DATA = Path(os.environ.get("MTPLUG_DATA", ROOT.parent / "shared" / "data"))
COMMAND = [sys.executable, "-m", "mtplug"]

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="set MTPLUG_DATA to the public data")


def run(*arguments, stdin="", status=0, env=None, cwd=None):
    """Run mtplug as a process, and check its exit status and that it shows no traceback."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        env={**os.environ, **(env or {})},
        cwd=cwd,
        timeout=240,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def write_lines(path, lines):
    path.write_bytes("".join(line + "\n" for line in lines).encode())
    return path


def lines_of(path):
    return path.read_bytes().decode().split("\n")[:-1]


def everything(alignments):
    """All that an aligner says, to compare two runs bit for bit."""
    return [(one.links, one.probabilities, one.score) for one in alignments]
