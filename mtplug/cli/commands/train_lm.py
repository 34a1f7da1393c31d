"""`mtplug train lm`."""

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile


@click.command()
@click.argument("text", default="-")
@common.output_option
@click.option(
    "--order",
    type=click.IntRange(1, 6),
    default=4,
    show_default=True,
    metavar="N",
    help="Length of the longest n-grams.",
)
@common.encoding_option
@common.quiet_option
def command(text: str, output: str | None, order: int, encoding: str | None) -> None:
    """Estimate a Kneser-Ney language model, as an ARPA file.

    TEXT has one tokenised sentence per line. Words are kept exactly as they are written.

    \b
    Example:
      mtplug train lm corpus.en -o en.arpa --order 5
    """
    from mtplug.ngram.arpa import write_lm

    with common.open_output(output) as stream:
        write_lm(TextFile(text, encoding), stream, order)
