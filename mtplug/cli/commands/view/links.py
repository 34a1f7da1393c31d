"""`mtplug view links`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output


@click.command(cls=Command, short_help="Draw word alignments as grids.")
@options.parallel_text
@options.file("--links", "The links to show.", required=True)
@click.option("--raw", is_flag=True, help="Tokenise the text as align --raw does.")
@options.file("--gold", "Mark differences from these gold links.")
@options.one_based_gold
@options.file("--compare", "Mark differences from a second run.")
@options.model("A model folder with a miner, to tell transliterations.  [default: mine the links]")
@options.viewing
def command(output: str | None, **given: Any) -> None:
    """Draw the links of parallel text as grids, with transliterations marked.

    \b
    Example:
      mtplug view links corpus.en corpus.hi --links corpus.links -o links.html
    """
    with open_output(output) as stream:
        stream.write(mtplug.view_links(**given))
