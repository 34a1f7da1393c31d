"""`mtplug evaluate links`."""

import click

from mtplug.cli.scores import print_scores, scoring_parameters


@click.command()
@click.option("--one-based-gold", is_flag=True, help="The gold counts positions from 1.")
@scoring_parameters
def command(
    gold: str,
    hypothesis: str,
    one_based_gold: bool,
    as_json: bool,
    output: str | None,
    encoding: str | None,
) -> None:
    """Score word links: precision, recall, F1 and AER.

    Both files have a line of source-target links per sentence pair. GOLD may mark possible links
    as i?j or ipj, and may cover only the first lines of HYPOTHESIS (default: standard input).
    """
    from mtplug.evaluation.links import evaluate_links
    from mtplug.text.lines import TextFile

    scores = evaluate_links(
        TextFile(gold, encoding), TextFile(hypothesis, encoding), one_based_gold=one_based_gold
    )
    print_scores(scores, as_json, output)
