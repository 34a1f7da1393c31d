"""`mtplug view pairs`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output


@click.command(cls=Command, short_help="Draw mined pairs and the character table.")
@options.main_input("pairs")
@options.model("A model folder with the miner to show.  [default: train one on PAIRS]")
@options.columns("PAIRS")
@options.viewing
def command(output: str | None, **given: Any) -> None:
    """Draw the character table as a heat map, and each pair's character alignment.

    \b
    Example:
      mtplug mine corpus.en corpus.hi | mtplug view pairs -o pairs.html
    """
    with open_output(output) as stream:
        stream.write(mtplug.view_pairs(**given))
