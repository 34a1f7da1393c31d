"""`mtplug view links`."""

from typing import Any

import click

import mtplug
from mtplug.cli import common


@click.command(short_help="Draw word alignments as grids.")
@click.argument("source", metavar="SRC")
@click.argument("target", metavar="[TGT]", required=False)
@click.option("--links", metavar="FILE", required=True, help="The links to show.")
@click.option("--gold", metavar="FILE", help="Mark differences from these gold links.")
@click.option("--compare", metavar="FILE", help="Mark differences from a second run.")
@click.option(
    "--model", metavar="DIR", help="A miner that tells transliterations.  [default: mine the links]"
)
@common.rows_options
@common.output_option
@common.encoding_option
@common.quiet_option
def command(output: str | None, encoding: str | None, **options: Any) -> None:
    """Draw the links of tokenised parallel text as grids, with transliterations marked."""
    for name in ("source", "target", "links", "gold", "compare"):
        options[name] = common.text_file(options[name], encoding)
    with common.open_output(output) as stream:
        stream.write(mtplug.view_links(**options))
