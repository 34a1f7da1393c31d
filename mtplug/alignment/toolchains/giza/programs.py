"""Finding and running the programs of MGIZA++."""

import shutil
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from mtplug._errors import MtplugError
from mtplug.storage.atomic import PathName

_LAST_LINES = 5


class Programs(NamedTuple):
    mgiza: str
    mkcls: str


class ProgramCall(NamedTuple):
    """A command, and the name of the file that gets its messages."""

    arguments: list[str]
    log: str


def find_programs(folder: PathName | None) -> Programs:
    """Look in `folder`, which may also be the program mgiza itself, or else on PATH."""
    if folder is not None and Path(folder).is_file():
        folder = Path(folder).parent
    paths = []
    for name in Programs._fields:
        found = shutil.which(name, path=None if folder is None else str(folder))
        if found is None:
            place = "on PATH" if folder is None else f"in {folder}"
            raise MtplugError(
                f"cannot find the program {name} {place}; "
                "build MGIZA++ from https://github.com/moses-smt/mgiza, and put its mgizapp/bin "
                "on PATH or name that folder with --mgiza-bin"
            )
        paths.append(str(Path(found).absolute()))
    return Programs(*paths)


def run_calls(calls: Sequence[ProgramCall], folder: Path, n_at_once: int) -> None:
    """Run the calls in `folder`. None outlives this function, however it ends."""
    for start in range(0, len(calls), n_at_once):
        with ExitStack() as stack:
            running = [(call, _start(call, folder, stack)) for call in calls[start:][:n_at_once]]
            for call, process in running:
                if status := process.wait():
                    raise failure(call, folder, f"ended with status {status}")


def _start(call: ProgramCall, folder: Path, stack: ExitStack) -> "subprocess.Popen[bytes]":
    log = stack.enter_context((folder / call.log).open("wb"))
    process = stack.enter_context(
        subprocess.Popen(
            call.arguments,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=log,
        )
    )
    stack.callback(process.kill)
    return process


def messages(call: ProgramCall, folder: Path) -> str:
    return (folder / call.log).read_text("utf-8", "replace")


def failure(call: ProgramCall, folder: Path, problem: str) -> MtplugError:
    last = "".join(
        f"\n  {line[:200]}" for line in messages(call, folder).splitlines()[-_LAST_LINES:]
    )
    return MtplugError(
        f"{Path(call.arguments[0]).name} {problem} (see {call.log}, which --work-dir keeps){last}"
    )
