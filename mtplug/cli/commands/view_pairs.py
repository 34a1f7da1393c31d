"""`mtplug view pairs`."""

from typing import Any

import click

import mtplug
from mtplug.cli import common


@click.command(short_help="Draw mined pairs and the character table.")
@click.argument("pairs", default="-")
@click.option("--model", metavar="DIR", help="The miner to show.  [default: train one on PAIRS]")
@click.option("--columns", metavar="A,B", help="The two columns of PAIRS, by name or from 1.")
@common.rows_options
@common.output_option
@common.encoding_option
@common.quiet_option
def command(pairs: str, output: str | None, encoding: str | None, **options: Any) -> None:
    """Draw the character table as a heat map, and each pair's character alignment."""
    with common.open_output(output) as stream:
        stream.write(mtplug.view_pairs(mtplug.TextFile(pairs, encoding), **options))
