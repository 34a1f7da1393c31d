"""`mtplug evaluate pairs`."""

import click

from mtplug.cli.scores import gold_columns_option, print_scores, scoring_parameters


@click.command()
@gold_columns_option
@scoring_parameters
def command(
    gold: str,
    hypothesis: str,
    columns: str | None,
    as_json: bool,
    output: str | None,
    encoding: str | None,
) -> None:
    """Score mined pairs: precision, recall and F1.

    GOLD lists all true pairs, or has a third column that says transliteration, close or other.
    Then only its pairs are scored: strict scores count a mined close pair as wrong, and lenient
    ones leave it out. HYPOTHESIS (default: standard input) is the output of `mtplug mine`, with
    or without --all.
    """
    from mtplug.evaluation.pairs import evaluate_pairs
    from mtplug.text.lines import TextFile

    scores = evaluate_pairs(
        TextFile(gold, encoding), TextFile(hypothesis, encoding), columns=columns
    )
    print_scores(scores, as_json, output)
