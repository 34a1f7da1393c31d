"""`mtplug train identifier`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command


@click.command(cls=Command)
@options.main_input("text")
@click.argument("target", type=options.text_file, metavar="[TGT]", required=False)
@options.model_output
@options.file("--pairs", "Known transliterations, such as a list of names.", shown="PAIRS")
@options.columns("PAIRS, or else of a corpus in one file")
@options.skip_line_numbers
@options.file("--lexicon", "More target words that a term may spell.")
@options.file("--rules", "Character n-grams that betray a term, with scores.")
@options.choice(
    "--method",
    among=("classifier", "thesis"),
    default="classifier",
    text="thesis: Kirschenbaum's rules and one-class SVM, from TEXT alone.",
)
@options.threads
@options.everywhere
def command(output: str, **given: Any) -> None:
    """Learn which tokens to transliterate, with no labels.

    TEXT is CoNLL-U or tokenised text in the source language. TGT, its tokenised translation,
    teaches the most. TEXT may hold both, in any form that `align` takes. Otherwise give --pairs.

    \b
    Examples:
      mtplug train identifier corpus.hi corpus.en -o terms
      mtplug train identifier hebrew.conllu --pairs names.tsv -o terms
    """
    from mtplug.storage.folder import check_destination

    check_destination(output)
    mtplug.train_identifier(**given).save(output)
