"""`mtplug evaluate pairs`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.scores import print_scores, scoring


@click.command(cls=Command)
@options.columns("GOLD")
@scoring
def command(**given: Any) -> None:
    """Score mined pairs: precision, recall and F1.

    GOLD lists all true pairs, or has a third column that says transliteration, close or other.
    Then only its pairs are scored: strict scores count a mined close pair as wrong, and lenient
    ones leave it out. HYPOTHESIS (default: standard input) is the output of `mtplug mine`, with
    or without --all.

    \b
    Example:
      mtplug mine pairs.tsv | mtplug evaluate pairs labelled.tsv
    """
    print_scores(mtplug.evaluate_pairs, **given)
