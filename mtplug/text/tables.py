"""The tables of language facts that ship in `data/`."""

from collections.abc import Iterator
from importlib.resources import files


def read_table(name: str) -> list[list[str]]:
    """The tab-separated rows of a table, without its comments."""
    lines = files(__package__).joinpath(f"data/{name}").read_text("utf-8").splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")]


def shipped_files(package: str, suffix: str) -> Iterator[list[str]]:
    """The lines of each of a package's data files whose name has this ending."""
    for file in sorted(files(package).joinpath("data").iterdir(), key=str):
        if file.name.endswith(suffix):
            yield file.read_text("utf-8").split("\n")
