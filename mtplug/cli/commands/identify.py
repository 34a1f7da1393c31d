"""`mtplug identify`."""

from typing import Any

import click

import mtplug
from mtplug._facade import unwrap
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output, write_lines
from mtplug.text.lines import TextFile, is_live


@click.command(cls=Command)
@options.main_input("text")
@options.model("A model folder with an identifier.", required=True)
@options.share("--threshold", "Mark the tokens that have at least this probability.", default=0.5)
@click.option(
    "--probabilities",
    "with_probabilities",
    is_flag=True,
    help="Print them: in place of 0 and 1, or as TTTProb.",
)
@options.line_buffered
@options.output
@options.threads
@options.everywhere
def command(
    text: TextFile, model: str, line_buffered: bool, output: str | None, **given: Any
) -> None:
    """Mark the tokens that a translation should transliterate.

    CoNLL-U comes back with TTT=Yes or TTT=No in its MISC column. Tokenised text gives a 0 or 1
    for each token.

    \b
    Example:
      echo "ओबामा लंदन में हैं ।" | mtplug identify --model terms
    """
    text = options.live(text, line_buffered)
    with open_output(output) as stream:
        sentences = unwrap(mtplug.Identifier.load(model)).mark(text, **given)
        write_lines(stream, map("\n".join, sentences), flush=is_live(text))
