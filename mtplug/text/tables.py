"""The tables of language facts that ship in `data/`."""

from importlib.resources import files


def read_table(name: str) -> list[list[str]]:
    """The tab-separated rows of a table, without its comments."""
    lines = files(__package__).joinpath(f"data/{name}").read_text("utf-8").splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")]
