"""The files of language facts that ship in each package's `data/`."""

from importlib.resources import files


def data_lines(package: str, name: str) -> list[str]:
    """The lines of a package's data file, without its comments."""
    lines = files(package).joinpath(f"data/{name}").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def read_table(name: str) -> list[list[str]]:
    """The tab-separated rows of one of this package's files."""
    return [line.split("\t") for line in data_lines(__package__, name)]


def shipped_files(package: str, suffix: str) -> list[list[str]]:
    """`data_lines` of each of a package's files whose name has this ending."""
    names = sorted(file.name for file in files(package).joinpath("data").iterdir())
    return [data_lines(package, name) for name in names if name.endswith(suffix)]
