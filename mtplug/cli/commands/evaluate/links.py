"""`mtplug evaluate links`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.scores import print_scores, scoring


@click.command(cls=Command)
@options.one_based_gold
@options.skip_line_numbers
@options.file(
    "--rare-names",
    "Score only the links of rare names, which are found in this tokenised text.",
    shown="TEXT",
)
@options.choice(
    "--side", among=("source", "target"), default="source", text="The side that TEXT is."
)
@options.columns("TEXT, if it has both sides")
@scoring
def command(**given: Any) -> None:
    """Score word links: precision, recall, F1 and AER.

    Both files have a line of source-target links per sentence pair. GOLD may mark possible links
    as i?j or ipj, and may cover only the first lines of HYPOTHESIS (default: standard input).
    Either may instead have the shared tasks' rows, such as "1 2 3 S".

    \b
    Example:
      mtplug align corpus.en corpus.hi | mtplug evaluate links corpus.gold
    """
    print_scores(mtplug.evaluate_links, **given)
