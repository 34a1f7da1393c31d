"""`mtplug identify`."""

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile, is_typed


@click.command()
@click.argument("text", default="-")
@click.option("--model", metavar="DIR", required=True, help="A model that holds an identifier.")
@click.option(
    "--threshold",
    type=click.FloatRange(0, 1),
    default=0.5,
    show_default=True,
    metavar="P",
    help="Mark the tokens that have at least this probability.",
)
@click.option("--probabilities", is_flag=True, help="Print them: for 0 and 1, or as TTTProb.")
@click.option("--line-buffered", is_flag=True, help="Answer each sentence before reading the next.")
@common.output_option
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(
    text: str,
    model: str,
    threshold: float,
    probabilities: bool,
    line_buffered: bool,
    output: str | None,
    threads: int | None,
    encoding: str | None,
) -> None:
    """Mark the tokens that a translation should transliterate.

    CoNLL-U comes back with TTT=Yes or TTT=No in its MISC column. Tokenised text gives a 0 or 1
    for each token.

    \b
    Example:
      echo "ओबामा लंदन में हैं ।" | mtplug identify --model terms
    """
    from mtplug.ttt.identifier import Identifier

    one_by_one = line_buffered or is_typed(text)
    sentences = Identifier.load(model)._marked(
        TextFile(text, encoding),
        threshold,
        threads,
        with_probabilities=probabilities,
        one_by_one=one_by_one,
    )
    with common.open_output(output) as stream:
        common.write_lines(stream, map("\n".join, sentences), flush=one_by_one)
