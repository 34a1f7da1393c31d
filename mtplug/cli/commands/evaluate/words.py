"""`mtplug evaluate words`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.scores import print_scores, scoring


@click.command(cls=Command)
@options.nbest("Candidates to look at for each word.", high=None, default=10)
@options.columns("GOLD")
@click.option("--keep-case", is_flag=True, help="Count a wrong letter case as an error.")
@scoring
def command(**given: Any) -> None:
    """Score transliterations: accuracy, MRR and character F.

    GOLD has a row per word and accepted spelling. HYPOTHESIS (default: standard input) has a row
    per word and candidate, best first, as `mtplug transliterate -n 10` writes it.

    \b
    Example:
      mtplug transliterate words.txt --model en-hi -n 10 | mtplug evaluate words gold.tsv
    """
    print_scores(mtplug.evaluate_words, **given)
