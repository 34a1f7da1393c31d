"""`mtplug oov`."""

import json
import logging
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile, check_one_stdin, is_typed

if TYPE_CHECKING:
    from mtplug.oov.repairer import Job, OovRepairer
    from mtplug.oov.results import OovWord

_log = logging.getLogger(__name__)
_REPORTS = ("tsv", "jsonl", "summary")
# The formats in which an option has a meaning.
_FORMATS_OF = {
    "n": ("tsv", "jsonl", "xml", "phrase-table"),
    "threshold": ("text", "xml"),
    "replace_names": ("text",),
    "source": ("text", *_REPORTS),
    "links": ("text", *_REPORTS),
}


@click.command()
@click.argument("text", metavar="[MT_OUTPUT]", default="-")
@click.option("--model", metavar="DIR", required=True, help="A model that holds a transliterator.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", *_REPORTS, "xml", "phrase-table"]),
    default="text",
    metavar="NAME",
    help="text (the default): the repaired lines. tsv, jsonl: a row per word. summary: the OOV "
    "rate, as JSON. For Moses: xml (give the source text as input) and phrase-table.",
)
@click.option("--lm", metavar="FILE", help="A target language model, ARPA or kenlm binary.")
@common.lexicon_option
@common.dictionary_option
@click.option("--identifier", metavar="DIR", help="A model that tells terms from other words.")
@click.option("--prefix", metavar="TEXT", default="", help="Marks unknown words, as UNK in Moses.")
@click.option("--suffix", metavar="TEXT", default="", help="The marker after an unknown word.")
@click.option("--unknowns", metavar="FILE", help="What Moses wrote with -output-unknowns.")
@click.option("--source", metavar="FILE", help="The tokenised text that was translated.")
@click.option("--links", metavar="FILE", help="Source-output links, for <unk> and for names.")
@click.option("--replace-names", is_flag=True, help="Also replace names that look translated.")
@click.option(
    "--threshold",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Leave a word alone if its probability of being a term is below this.",
)
@click.option(
    "-n",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="Candidates per word.  [default: 5, or 100 in a phrase table]",
)
@click.option(
    "--case",
    type=click.Choice(["auto", "lower", "title"]),
    default="auto",
    show_default=True,
    help="Capitals, in a script that has them.",
)
@click.option("--escaped", is_flag=True, help="The text has Moses' escapes, such as &apos;.")
@common.line_buffered_option
@common.output_option
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(text: str, model: str, form: str, output: str | None, **options: Any) -> None:
    """Transliterate or score the unknown words in an MT system's output.

    Words are found by their script, unless --prefix or --unknowns is given. Nothing else in a
    line changes. The OOV rate goes to standard error.

    \b
    Examples:
      mtplug oov --model hi-en --lm english.arpa output.en
      mtplug oov --model hi-en --source input.hi --links output.links output.en
      mtplug oov --model hi-en --format tsv output.en
      mtplug oov --model hi-en --format xml --unknowns output.oov input.hi
    """
    for name, formats in _FORMATS_OF.items():
        if options[name] is not None and options[name] is not False and form not in formats:
            flag = "-n" if name == "n" else "--" + name.replace("_", "-")
            raise click.UsageError(f"{flag} has no meaning with --format {form}")
    from mtplug.oov.repairer import Job, OovRepairer

    source, links, unknowns, lexicon, dictionary = files = [
        common.text_file(options[name], options["encoding"])
        for name in ("source", "links", "unknowns", "lexicon", "dictionary")
    ]
    check_one_stdin(text, *files)
    one_by_one = options["line_buffered"] or is_typed(text)
    given = TextFile(text, options["encoding"])
    job = Job(given, source, links, unknowns, options["threads"], one_by_one)
    names = ("lm", "identifier", "prefix", "suffix", "case", "escaped")
    with common.open_output(output) as stream:
        repairer = OovRepairer(
            model, lexicon=lexicon, dictionary=dictionary, **{name: options[name] for name in names}
        )
        for piece in _pieces(repairer, job, form, options):
            stream.write(piece)
            if one_by_one:
                stream.flush()


def _pieces(
    repairer: "OovRepairer", job: "Job", form: str, options: dict[str, Any]
) -> Iterator[str]:
    """The output, with its line ends."""
    from mtplug.oov.results import Tally

    tally, n, threshold = Tally(), options["n"], options["threshold"]
    if form == "xml":
        yield from repairer._marked_up(job, threshold, n or 5)
    elif form == "phrase-table":
        yield from (row + "\n" for row in repairer._phrase_rows(job, n or 100))
    elif form == "text":
        yield from repairer._repaired(job, threshold or 0, options["replace_names"], tally)
    else:
        for _, words in repairer._scored(job, n or 5, tally):
            if form != "summary":
                yield "".join(map(_tsv_row if form == "tsv" else _json_row, words))
    if form == "summary":
        yield json.dumps(asdict(tally.summary())) + "\n"
    elif form in ("text", *_REPORTS):
        _log.info("%s", tally.summary())


def _tsv_row(word: "OovWord") -> str:
    cells = [str(word.line), str(word.position), word.word, f"{word.probability:.4g}", word.kind]
    cells += [f"{text}\t{probability:.4g}" for text, probability in word.candidates]
    return "\t".join(cells) + "\n"


def _json_row(word: "OovWord") -> str:
    candidates = [candidate._asdict() for candidate in word.candidates]
    return json.dumps({**word._asdict(), "candidates": candidates}, ensure_ascii=False) + "\n"
