"""`mtplug train identifier`."""

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile


@click.command()
@click.argument("text", default="-")
@click.argument("target", required=False)
@common.model_output_option
@click.option("--pairs", metavar="PAIRS", help="Known transliterations, such as a list of names.")
@click.option("--columns", metavar="A,B", help="Their source and target columns.")
@click.option("--lexicon", metavar="FILE", help="More target words that a term may spell.")
@click.option("--rules", metavar="FILE", help="Character n-grams that betray a term, with scores.")
@click.option(
    "--method",
    type=click.Choice(["classifier", "thesis"]),
    default="classifier",
    show_default=True,
    help="thesis: Kirschenbaum's rules and one-class SVM, from TEXT alone.",
)
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(
    text: str,
    target: str | None,
    output: str,
    pairs: str | None,
    columns: str | None,
    lexicon: str | None,
    rules: str | None,
    method: str,
    threads: int | None,
    encoding: str | None,
) -> None:
    """Learn which tokens to transliterate, with no labels.

    TEXT is CoNLL-U or tokenised text in the source language. TARGET, its tokenised translation,
    teaches the most. Without one, give --pairs.

    \b
    Examples:
      mtplug train identifier corpus.hi corpus.en -o terms
      mtplug train identifier hebrew.conllu --pairs names.tsv -o terms
    """
    from mtplug.storage.folder import check_destination
    from mtplug.ttt.training import train_identifier

    translation, known, words, scores = (
        None if name is None else TextFile(name, encoding)
        for name in (target, pairs, lexicon, rules)
    )
    check_destination(output)
    train_identifier(
        TextFile(text, encoding),
        translation,
        pairs=known,
        columns=columns,
        lexicon=words,
        rules=scores,
        method=method,
        threads=threads,
    ).save(output)
