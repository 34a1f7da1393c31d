"""`mtplug evaluate text`."""

import click

from mtplug.cli.common import text_file
from mtplug.cli.scores import print_scores, scoring_parameters


@click.command()
@click.option(
    "--baseline", metavar="FILE", help="Test the difference from this output by paired bootstrap."
)
@scoring_parameters
def command(
    gold: str,
    hypothesis: str,
    baseline: str | None,
    as_json: bool,
    output: str | None,
    encoding: str | None,
) -> None:
    """Score translations: BLEU and chrF.

    GOLD and HYPOTHESIS (default: standard input) are raw text, a sentence per line. The scores
    are those of sacrebleu with its default settings.
    """
    from mtplug.evaluation.text import evaluate_text
    from mtplug.text.lines import TextFile

    scores = evaluate_text(
        TextFile(gold, encoding),
        TextFile(hypothesis, encoding),
        baseline=text_file(baseline, encoding),
    )
    print_scores(scores, as_json, output)
