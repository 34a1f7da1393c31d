"""`mtplug evaluate words`."""

import click

from mtplug.cli.scores import gold_columns_option, print_scores, scoring_parameters


@click.command()
@click.option(
    "-n",
    type=click.IntRange(min=1),
    default=10,
    show_default=True,
    metavar="N",
    help="Candidates to look at per word.",
)
@gold_columns_option
@scoring_parameters
def command(
    gold: str,
    hypothesis: str,
    n: int,
    columns: str | None,
    as_json: bool,
    output: str | None,
    encoding: str | None,
) -> None:
    """Score transliterations: accuracy, MRR and character F.

    GOLD has a row per word and accepted spelling. HYPOTHESIS (default: standard input) has a row
    per word and candidate, best first, as `mtplug transliterate -n 10` writes it.
    """
    from mtplug.evaluation.words import evaluate_words
    from mtplug.text.lines import TextFile

    scores = evaluate_words(
        TextFile(gold, encoding), TextFile(hypothesis, encoding), n=n, columns=columns
    )
    print_scores(scores, as_json, output)
