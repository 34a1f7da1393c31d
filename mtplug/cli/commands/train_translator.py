"""`mtplug train translator`."""

import gc

import click

from mtplug.cli import common
from mtplug.text.lines import TextFile


def _heuristics(
    _context: click.Context, _option: click.Parameter, text: str | None
) -> list[int] | None:
    if text is None:
        return None
    numbers = [] if text == "none" else text.replace(",", " ").split()
    if not set(numbers) <= {"1", "2", "3"}:
        raise click.BadParameter("expected numbers from 1 to 3, such as 1,2, or none")
    return sorted(set(map(int, numbers)))


@click.command()
@click.argument("source", default="-")
@click.argument("target", required=False)
@common.model_output_option
@click.option("--mono", metavar="TEXT", help="More raw text in the target language.")
@click.option("--lm", metavar="FILE", help="An ARPA or kenlm binary file, instead of training one.")
@click.option(
    "--dev", nargs=2, metavar="SRC TGT", help="Text to tune on.  [default: hold some out]"
)
@click.option(
    "--tune",
    type=click.Choice(["bleu", "chrf", "none"]),
    default="bleu",
    show_default=True,
    help="What to tune for.",
)
@click.option("--transliterator", metavar="DIR", help="A ready one, instead of mining the text.")
@click.option("--identifier", metavar="DIR", help="An identifier of terms; kept if it helps.")
@click.option("--style", metavar="FILE", help="The pair's punctuation and variant spellings.")
@click.option(
    "--recipe",
    type=click.Choice(["default", "thesis"]),
    default="default",
    show_default=True,
    help="thesis: the word-by-word model and settings of Sajjad (2012).",
)
@click.option(
    "--channel",
    type=click.Choice(["conditional", "joint"]),
    help="The thesis's Model 1 or Model 2.  [default: conditional]",
)
@click.option(
    "--heuristics",
    metavar="1,2,3",
    callback=_heuristics,
    help="The thesis's heuristics to use, or none.  [default: all that the channel can take]",
)
@click.option(
    "--max-phrase-length",
    type=click.IntRange(1, 7),
    metavar="N",
    help="In source words.  [default: 4, or 1 for the thesis]",
)
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(
    source: str,
    target: str | None,
    output: str,
    mono: str | None,
    lm: str | None,
    dev: tuple[str, str] | None,
    tune: str,
    transliterator: str | None,
    identifier: str | None,
    style: str | None,
    recipe: str,
    channel: str | None,
    heuristics: list[int] | None,
    max_phrase_length: int | None,
    threads: int | None,
    encoding: str | None,
) -> None:
    """Learn to translate from raw parallel text.

    SOURCE and TARGET match line by line; or SOURCE alone has `source ||| target` on each line. The
    languages must have the same word order, as Hindi and Urdu do. The model also serves
    `transliterate`, `mine` and `oov`.

    \b
    Example:
      mtplug train translator train.hi train.ur --mono news.ur --dev dev.hi dev.ur -o hi-ur
    """
    from mtplug.decoder.training import train_translator
    from mtplug.storage.folder import check_destination

    def optional(name: str | None) -> TextFile | None:
        return None if name is None else TextFile(name, encoding)

    check_destination(output)
    gc.set_threshold(200_000)  # The tables hold millions of objects, and no cycles.
    train_translator(
        TextFile(source, encoding),
        optional(target),
        mono=optional(mono),
        lm=lm,
        dev=(TextFile(dev[0], encoding), TextFile(dev[1], encoding)) if dev else None,
        tune=tune,
        transliterator=transliterator,
        identifier=identifier,
        style=optional(style),
        recipe=recipe,
        channel=channel,
        heuristics=heuristics,
        max_phrase_length=max_phrase_length,
        threads=threads,
    ).save(output)
