"""`mtplug evaluate tags`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.scores import print_scores, scoring


@click.command(cls=Command)
@options.file("--baseline", "Marks to compare with.  [default: none marked]")
@scoring
def command(**given: Any) -> None:
    """Score marked terms: precision, recall, F1, accuracy and error reduction.

    GOLD and HYPOTHESIS (default: standard input) are in either format of `mtplug identify`:
    CoNLL-U with TTT=Yes in MISC, or a 0 or 1 for each token.

    \b
    Example:
      mtplug identify test.conllu --model terms | mtplug evaluate tags test.conllu
    """
    print_scores(mtplug.evaluate_tags, **given)
