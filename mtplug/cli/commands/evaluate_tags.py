"""`mtplug evaluate tags`."""

import click

from mtplug.cli.common import text_file
from mtplug.cli.scores import print_scores, scoring_parameters


@click.command()
@click.option("--baseline", metavar="FILE", help="Marks to compare with.  [default: none marked]")
@scoring_parameters
def command(
    gold: str,
    hypothesis: str,
    baseline: str | None,
    as_json: bool,
    output: str | None,
    encoding: str | None,
) -> None:
    """Score marked terms: precision, recall, F1, accuracy and error reduction.

    GOLD and HYPOTHESIS (default: standard input) are in either format of `mtplug identify`:
    CoNLL-U with TTT=Yes in MISC, or a 0 or 1 for each token.
    """
    from mtplug.evaluation.tags import evaluate_tags
    from mtplug.text.lines import TextFile

    scores = evaluate_tags(
        TextFile(gold, encoding),
        TextFile(hypothesis, encoding),
        baseline=text_file(baseline, encoding),
    )
    print_scores(scores, as_json, output)
