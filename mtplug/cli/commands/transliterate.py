"""`mtplug transliterate`."""

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile, check_one_stdin, is_typed


def _by_column(
    context: click.Context, _: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    parts = [text.partition("=") for text in given]
    if not all(name and path for name, _, path in parts):
        raise click.BadParameter("expected a column and a path, such as he=hebrew-ipa.tsv", context)
    return {name: path for name, _, path in parts}


converter_option = click.option(
    "--converter",
    "converters",
    metavar="A=PATH",
    multiple=True,
    callback=_by_column,
    help="What turns supplement A into the interlingua: a model, or pairs to train one on. "
    "Repeat it for each column.",
)


@click.command()
@click.argument("words", default="-")
@click.option(
    "--model",
    metavar="DIR",
    help="A model that holds a transliterator.  [default: built-in Hindi-Urdu]",
)
@click.option(
    "-n",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="The most candidates for a word.  [default: 1, or 10 with a cut]",
)
@click.option(
    "--min-ratio",
    type=click.FloatRange(0, 1),
    metavar="R",
    help="Cut the list at a candidate under R times as likely as the one before it.",
)
@click.option(
    "--max-mass",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Cut the list at a candidate that takes the total probability over P.",
)
@common.lexicon_option
@common.dictionary_option
@click.option("--columns", metavar="A", help="Read a table, and take the words from this column.")
@click.option(
    "--supplements", metavar="A,B", help="Read a table, with supplements in these columns."
)
@converter_option
@common.line_buffered_option
@common.output_option
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(
    words: str,
    model: str | None,
    n: int | None,
    min_ratio: float | None,
    max_mass: float | None,
    lexicon: str | None,
    dictionary: str | None,
    columns: str | None,
    supplements: str | None,
    converters: dict[str, str],
    line_buffered: bool,
    output: str | None,
    threads: int | None,
    encoding: str | None,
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
    from mtplug.transliteration.transliterator import Transliterator

    check_one_stdin(words, lexicon, dictionary, *converters.values())
    lists = {
        name: TextFile(path, encoding)
        for name, path in (("lexicon", lexicon), ("dictionary", dictionary))
        if path is not None
    }
    if model is None and converters:
        raise click.UsageError("--converter needs a --model that was trained with an interlingua")
    if model is None:
        transliterator = Transliterator.builtin(**lists)
    else:
        files = {name: TextFile(path, encoding) for name, path in converters.items()}
        transliterator = Transliterator.load(model, converters=files, **lists)
    n = n or (1 if min_ratio is None and max_mass is None else 10)
    one_by_one = line_buffered or is_typed(words)
    given = transliterator._read(TextFile(words, encoding), columns, supplements)
    results = transliterator._stream(given, n, min_ratio, max_mass, threads, one_by_one=one_by_one)
    blocks = (
        "\n".join([f"{word}\t{text}\t{probability:.6g}" for text, probability in candidates])
        for word, candidates in results
    )
    with common.open_output(output) as stream:
        common.write_lines(stream, blocks, flush=one_by_one)
