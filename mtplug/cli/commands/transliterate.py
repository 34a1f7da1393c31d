"""`mtplug transliterate`."""

from typing import Any

import click

import mtplug
from mtplug._facade import unwrap
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output, write_lines
from mtplug.text.lines import TextFile, check_one_stdin, is_live

_SECTIONS = {
    "Common options": "--model --to --nbest --columns --output",
    "Choosing candidates": "--lexicon --dictionary --min-ratio --max-mass",
    "Supplements": "--supplements --converter",
}


@click.command(cls=Command, sections=_SECTIONS)
@options.main_input("words")
@options.model("A model folder with a transliterator.  [default: built-in Hindi-Urdu]")
@options.choice(
    "--to", among=("ur", "hi"), text="The language that the built-in model writes.  [default: ur]"
)
@options.nbest("The most candidates for a word.  [default: 1, or 10 with a cut]")
@options.share(
    "--min-ratio", "Cut the list at a candidate under P times as likely as the one before it."
)
@options.share("--max-mass", "Cut the list at a candidate that takes the total probability over P.")
@options.word_lists
@click.option("--columns", metavar="A", help="Read a table, and take the words from this column.")
@click.option(
    "--supplements", metavar="A,B", help="Read a table, with supplements in these columns."
)
@options.converters
@options.line_buffered
@options.output
@options.threads
@options.everywhere
def command(
    words: TextFile,
    model: str | None,
    to: str | None,
    converters: dict[str, TextFile],
    output: str | None,
    **given: Any,
) -> None:
    """Spell words in another script.

    WORDS has a word or name on each line. Each gives up to N rows of word, candidate and
    probability, best first. Characters that the model never saw are copied.

    What follows a tab is ignored, unless the model was trained with supplements: they then follow
    the word, in the same order, and any of them may be empty.

    \b
    Examples:
      echo London | mtplug transliterate --model en-hi -n 5
      mtplug transliterate table.tsv --model en-ja --columns en --supplements ru,ipa
    """
    lists = {name: given[name] for name in ("lexicon", "dictionary")}
    check_one_stdin(words, *lists.values(), *converters.values())
    if model is None and converters:
        raise click.UsageError("--converter needs a --model that was trained with an interlingua")
    if to and model is not None:
        raise click.UsageError("--to chooses a built-in model, so it does not go with --model")
    cuts = given["min_ratio"], given["max_mass"]
    n = given["n"] or (1 if cuts == (None, None) else 10)
    words = options.live(words, given["line_buffered"])
    one_by_one = is_live(words)
    with open_output(output) as stream:
        if model is None:
            transliterator = mtplug.Transliterator.builtin(to=to or "ur", **lists)
        else:
            transliterator = mtplug.Transliterator.load(model, converters=converters, **lists)
        rows = unwrap(transliterator).read(words, given["columns"], given["supplements"])
        results = unwrap(transliterator).stream(
            rows,
            n,
            min_ratio=given["min_ratio"],
            max_mass=given["max_mass"],
            threads=given["threads"],
            one_by_one=one_by_one,
        )
        blocks = (
            "\n".join([f"{word}\t{text}\t{probability:.6g}" for text, probability in candidates])
            for word, candidates in results
        )
        write_lines(stream, blocks, flush=one_by_one)
