"""`mtplug train lm`."""

import click

from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output
from mtplug.text.lines import TextFile


@click.command(cls=Command)
@options.main_input("text")
@options.output
@options.number("--order", high=6, default=4, text="Length of the longest n-grams.")
@options.everywhere
def command(text: TextFile, output: str | None, order: int) -> None:
    """Estimate a Kneser-Ney language model, as an ARPA file.

    TEXT has one tokenised sentence per line. Words are kept exactly as they are written.

    \b
    Example:
      mtplug train lm corpus.en -o en.arpa --order 5
    """
    from mtplug.ngram.arpa import write_lm

    with open_output(output) as stream:
        write_lm(text, stream, order)
