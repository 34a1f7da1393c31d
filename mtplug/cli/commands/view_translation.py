"""`mtplug view translation`."""

from typing import Any

import click

import mtplug
from mtplug.cli import common


@click.command(short_help="Draw a translation with each word's options.")
@click.argument("text", default="-")
@click.option(
    "--model", metavar="DIR", help="A trained translator.  [default: built-in Hindi-Urdu]"
)
@common.translit_option
@common.glossary_option
@common.rows_options
@common.output_option
@common.encoding_option
@common.quiet_option
def command(text: str, output: str | None, encoding: str | None, **options: Any) -> None:
    """Translate raw text, and draw the options that competed for each word."""
    options["glossary"] = common.text_file(options["glossary"], encoding)
    with common.open_output(output) as stream:
        stream.write(mtplug.view_translation(mtplug.TextFile(text, encoding), **options))
