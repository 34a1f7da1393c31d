"""`mtplug project`."""

import logging
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import check_distinct, open_output, write_lines
from mtplug.text.lines import TextFile

if TYPE_CHECKING:
    from mtplug.projection.results import ProjectedSpan

_HEADER = "line\tlabel\tsource\treason\tconfidence\ttarget"
_SECTIONS = {
    "Common options": "--markup --threshold --unplaced --output",
    "Reading the input": "--raw --columns --skip-line-numbers",
    "Using links that you have": "--links --model",
    "Training the aligner": "--translit --dictionary --dictionary-columns --encoder",
    "Learning from gold links": "--gold --one-based-gold",
}

_log = logging.getLogger(__name__)


@click.command(cls=Command, sections=_SECTIONS)
@click.argument("labelled", type=options.text_file)
@click.argument("target", type=options.text_file)
@click.option(
    "--markup", is_flag=True, help="LABELLED has lines with inline tags, such as <b> or <x/>."
)
@options.file("--links", "Any aligner's links, with the labelled side first, instead of training.")
@options.model("A model folder with an aligner, to use instead of training.")
@click.option(
    "--raw/--no-raw",
    default=None,
    help="Tokenise the text as `align --raw` does.  "
    "[default: where it is needed; no with --links or --gold]",
)
@options.share(
    "--threshold", "Leave out spans with a lower confidence.  [default: 0.25; 0 with --markup]"
)
@click.option("--unplaced", metavar="FILE", help="Also list the spans that found no place, as TSV.")
@click.option(
    "--columns", metavar="A,B", help="CoNLL's columns of tokens and of tags, by number from 1."
)
@click.option(
    "--translit/--no-translit",
    default=True,
    show_default=True,
    help="In training, mine transliterations and count them as links.",
)
@options.file("--dictionary", "Also weigh these translations of words or phrases.", shown="PAIRS")
@click.option(
    "--dictionary-columns",
    metavar="A,B",
    help="The dictionary's source, target and any weight column, by header name or number from 1.",
)
@click.option(
    "--encoder",
    metavar="NAME",
    help="Also weigh a pretrained multilingual encoder: a Hugging Face name or a folder.",
)
@options.file("--gold", "Learn to choose links as these gold links for the first lines do.")
@options.one_based_gold
@options.skip_line_numbers
@options.output
@options.threads
@options.everywhere
def command(
    labelled: TextFile, target: TextFile, output: str | None, unplaced: str | None, **given: Any
) -> None:
    """Carry entity labels or inline tags to a translation.

    LABELLED is CoNLL with a token and a BIO tag in each row, or JSON lines with text and character
    spans. TARGET has a sentence on each line. The output has the form of LABELLED.

    With neither --links nor --model, an aligner is trained on the two texts.

    \b
    Examples:
      mtplug project corpus.conll corpus.hi -o hindi.conll
      mtplug project strings.en strings.hi --markup
    """
    check_distinct({"output": output, "unplaced": unplaced}, "output", "unplaced")
    from mtplug.compilation.background import compiling_in_background

    workloads = [] if given["links"] or given["model"] else ["counts", "mixture"]
    with ExitStack() as stack:
        stack.enter_context(compiling_in_background(workloads, given["threads"]))
        listing = stack.enter_context(open_output(unplaced)) if unplaced else None
        stream = stack.enter_context(open_output(output))
        projection = mtplug.project(labelled, target, **given)
        write_lines(stream, projection)
        if listing:
            write_lines(listing, [_HEADER, *map(_row, projection.unplaced)])
    hint = "; --unplaced FILE lists them" if projection.unplaced and not unplaced else ""
    _log.info("%s%s", projection, hint)


def _row(span: "ProjectedSpan") -> str:
    cells = span.line, span.label, span.source, span.reason, f"{span.confidence:.2f}", span.target
    return "\t".join(" ".join(str(cell).split()) for cell in cells)
