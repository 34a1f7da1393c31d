"""`mtplug train translator`."""

import gc
from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.text.lines import TextFile

_SECTIONS = {
    "Common options": "--output --mono --lm",
    "Reading the corpus": "--columns --skip-line-numbers",
    "Tuning": "--dev --dev-corpus --tune",
    "Parts of the model": "--builtin --transliterator --identifier --style --max-phrase-length",
    "The models of Sajjad (2012)": "--recipe --channel --heuristics",
}


def _heuristics(
    _context: click.Context, _option: click.Parameter, text: str | None
) -> list[int] | None:
    if text is None:
        return None
    numbers = [] if text == "none" else text.replace(",", " ").split()
    if not set(numbers) <= {"1", "2", "3"}:
        raise click.BadParameter("expected numbers from 1 to 3, such as 1,2, or none")
    return sorted(set(map(int, numbers)))


@click.command(cls=Command, sections=_SECTIONS)
@options.parallel_text
@options.model_output
@options.file("--mono", "More raw text in the target language.")
@options.lm
@click.option(
    "--dev",
    type=options.text_file,
    nargs=2,
    metavar="SRC TGT",
    help="Text to tune on.  [default: hold some out]",
)
@options.file("--dev-corpus", "The same, with both sides in one file.")
@options.choice("--tune", among=("bleu", "chrf", "none"), default="bleu", text="What to tune for.")
@options.builtin
@click.option(
    "--transliterator", metavar="DIR", help="A trained transliterator, instead of mining the text."
)
@click.option("--identifier", metavar="DIR", help="An identifier of terms; kept if it helps.")
@options.file("--style", "The pair's punctuation and variant spellings.")
@options.choice(
    "--recipe",
    among=("default", "thesis"),
    default="default",
    text="thesis: the word-by-word model and settings of Sajjad (2012).",
)
@options.choice(
    "--channel",
    among=("conditional", "joint"),
    text="Sajjad's Model 1 or Model 2.  [default: conditional]",
)
@click.option(
    "--heuristics",
    metavar="1,2,3",
    callback=_heuristics,
    help="Sajjad's heuristics to use, or none.  [default: all that the channel can take]",
)
@options.number(
    "--max-phrase-length",
    high=7,
    text="The most source words in a phrase.  [default: 4, or 1 with --recipe thesis]",
)
@options.threads
@options.everywhere
def command(output: str, dev_corpus: TextFile | None, **given: Any) -> None:
    """Learn to translate from raw parallel text.

    Give two files, or one: lines of "source ||| target", TSV, CSV, JSON lines or TMX. The
    languages must have the same word order, as Hindi and Urdu do. Without --lm, a language model is
    trained. The model folder also serves `transliterate`, `mine` and `oov`.

    \b
    Example:
      mtplug train translator train.hi train.ur --mono news.ur --dev dev.hi dev.ur -o hi-ur
    """
    from mtplug.storage.folder import check_destination

    if dev_corpus and given["dev"]:
        raise click.UsageError("give --dev or --dev-corpus, not both")
    given["dev"] = given["dev"] or dev_corpus
    check_destination(output)
    gc.set_threshold(200_000)  # The tables hold millions of objects, and no cycles.
    mtplug.train_translator(**given).save(output)
