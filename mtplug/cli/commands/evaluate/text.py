"""`mtplug evaluate text`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.scores import print_scores, scoring


@click.command(cls=Command)
@options.file("--baseline", "Test the difference from this output by paired bootstrap.")
@scoring
def command(**given: Any) -> None:
    """Score translations: BLEU and chrF.

    GOLD and HYPOTHESIS (default: standard input) are raw text, a sentence per line. The scores
    are those of sacrebleu with its default settings.

    \b
    Example:
      mtplug evaluate text reference.ur new.ur --baseline old.ur
    """
    print_scores(mtplug.evaluate_text, **given)
