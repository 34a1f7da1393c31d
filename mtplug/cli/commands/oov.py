"""`mtplug oov`."""

import json
import logging
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from mtplug._facade import unwrap
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output
from mtplug.text.lines import TextFile, check_one_stdin, is_live

if TYPE_CHECKING:
    from mtplug.oov.inputs import OovInput
    from mtplug.oov.pipeline import OovPipeline
    from mtplug.oov.results import OovWord

_SECTIONS = {
    "Common options": "--model --format --input-format --output",
    "Choosing a spelling": "--lm --lexicon --dictionary --nbest --case",
    "Choosing which words to replace": "--threshold --identifier --source --links --replace-names",
    "Output of Moses": "--prefix --suffix --unknowns --escaped",
}

_log = logging.getLogger(__name__)
_REPORTS = ("tsv", "jsonl", "summary")
_INPUTS = ("source", "links", "unknowns", "threads", "input_format")
_REPAIRER = ("lm", "identifier", "lexicon", "dictionary", "prefix", "suffix", "case", "escaped")
# The formats in which an option has a meaning.
_FORMATS_OF = {
    "n": ("tsv", "jsonl", "xml", "phrase-table"),
    "threshold": ("text", "xml"),
    "replace_names": ("text",),
    "source": ("text", *_REPORTS),
    "links": ("text", *_REPORTS),
    "input_format": ("text", *_REPORTS),
}


@click.command(
    cls=Command,
    sections=_SECTIONS,
    short_help="Transliterate or score the unknown words in MT output.",
)
@options.main_input("text", "MT_OUTPUT")
@options.model("A model folder with a transliterator.", required=True)
@options.choice(
    "--format",
    "form",
    among=("text", *_REPORTS, "xml", "phrase-table"),
    default="text",
    text="text: the repaired lines. tsv, jsonl: a row per word. summary: the OOV rate, as JSON. "
    "For Moses: xml (give the source text as input) and phrase-table.",
)
@options.input_format
@options.lm
@options.word_lists
@click.option(
    "--identifier", metavar="DIR", help="An identifier's folder, to tell terms from other words."
)
@click.option("--prefix", metavar="TEXT", default="", help="The marker before an unknown word.")
@click.option("--suffix", metavar="TEXT", default="", help="The marker after an unknown word.")
@options.file("--unknowns", "What Moses wrote with -output-unknowns.")
@options.file("--source", "The tokenised text that was translated.")
@options.file("--links", "Source-output links, for <unk> and for names.")
@click.option("--replace-names", is_flag=True, help="Also replace names that look translated.")
@options.share(
    "--threshold", "Leave a word alone if its probability of being a term is below this."
)
@options.nbest("The most candidates for a word.  [default: 5, or 100 in a phrase table]")
@options.choice(
    "--case",
    among=("auto", "lower", "title"),
    default="auto",
    text="How to capitalise a spelling, in a script that has capitals.",
)
@click.option("--escaped", is_flag=True, help="The text has Moses' escapes, such as &apos;.")
@options.line_buffered
@options.output
@options.threads
@options.everywhere
def command(text: TextFile, model: str, form: str, output: str | None, **given: Any) -> None:
    """Transliterate or score the unknown words in an MT system's output.

    Words are found by their script, unless --prefix or --unknowns is given. Nothing else in a
    line or a document changes. The OOV rate goes to standard error.

    \b
    Examples:
      mtplug oov --model hi-en --lm english.arpa output.en
      mtplug oov --model hi-en --source input.hi --links output.links output.en
      mtplug oov --model hi-en subtitles.srt -o mended.srt
      mtplug oov --model hi-en --format tsv output.en
      mtplug oov --model hi-en --format xml --unknowns output.oov input.hi
    """
    for name, formats in _FORMATS_OF.items():
        if given[name] is not None and given[name] is not False and form not in formats:
            flag = "-n" if name == "n" else "--" + name.replace("_", "-")
            raise click.UsageError(f"{flag} has no meaning with --format {form}")
    from mtplug.oov.inputs import OovInput
    from mtplug.oov.repairer import OovRepairer

    check_one_stdin(text, *(value for value in given.values() if isinstance(value, TextFile)))
    text = options.live(text, given["line_buffered"])
    inputs, one_by_one = OovInput(text, **{name: given[name] for name in _INPUTS}), is_live(text)
    with open_output(output) as stream:
        repairer = OovRepairer(model, **{name: given[name] for name in _REPAIRER})
        for piece in _pieces(unwrap(repairer), inputs, form, given):
            if isinstance(piece, bytes):
                stream.buffer.write(piece)
            else:
                stream.write(piece)
            if one_by_one:
                stream.flush()


def _pieces(
    pipeline: "OovPipeline", inputs: "OovInput", form: str, given: dict[str, Any]
) -> Iterator[str | bytes]:
    """The output, with its line ends. A document comes as bytes, in its own encoding."""
    from mtplug.oov.results import OovCounter

    counter, n, threshold = OovCounter(), given["n"], given["threshold"]
    if form == "xml":
        # Moses drops a last line that has no line feed.
        yield from (
            line.rstrip("\r\n") + "\n"
            for line in pipeline.marked_up(inputs, threshold=threshold, n=n or 5)
        )
    elif form == "phrase-table":
        yield from (row + "\n" for row in pipeline.phrase_rows(inputs, n=n or 100))
    elif form == "text":
        settings = {"threshold": threshold or 0, "replace_names": given["replace_names"]}
        if document := inputs.read_document():
            yield document.encoded(
                pipeline.repaired_document(document, inputs, counter, **settings)
            )
        else:
            yield from pipeline.repaired(inputs, counter, **settings)
    else:
        for words in pipeline.words(inputs, counter, n=n or 5):
            if form != "summary":
                yield "".join(map(_tsv_row if form == "tsv" else _json_row, words))
    if form == "summary":
        yield json.dumps(asdict(counter.summary())) + "\n"
    elif form in ("text", *_REPORTS):
        _log.info("%s", counter.summary())


def _tsv_row(word: "OovWord") -> str:
    cells = [str(word.line), str(word.position), word.word, f"{word.probability:.4g}", word.kind]
    cells += [f"{text}\t{probability:.4g}" for text, probability in word.candidates]
    return "\t".join(cells) + "\n"


def _json_row(word: "OovWord") -> str:
    candidates = [candidate._asdict() for candidate in word.candidates]
    return json.dumps({**word._asdict(), "candidates": candidates}, ensure_ascii=False) + "\n"
