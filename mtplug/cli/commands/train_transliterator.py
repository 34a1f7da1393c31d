"""`mtplug train transliterator`."""

import click

from mtplug.cli import common
from mtplug.cli.commands.transliterate import converter_option
from mtplug.text.lines import TextFile


@click.command()
@click.argument("pairs", default="-")
@common.model_output_option
@click.option(
    "--columns",
    metavar="A,B",
    help="Source and target columns, by header name or number from 1; a third holds weights.",
)
@click.option("--dev", metavar="PAIRS", help="Held-out pairs, to fit the ranking and to stop by.")
@common.lexicon_option
@common.dictionary_option
@click.option(
    "--order",
    type=click.IntRange(1, 12),
    default=7,
    show_default=True,
    metavar="N",
    help="Length of the n-grams of aligned characters.",
)
@click.option(
    "--method",
    type=click.Choice(["ngram", "discriminative"]),
    help="The second is slower and more accurate.  [default: ngram, unless there are supplements]",
)
@click.option(
    "--supplements",
    metavar="A,B",
    help="Columns with the same name in other scripts, or its pronunciation. Cells may be empty.",
)
@click.option(
    "--interlingua",
    type=click.Choice(["ipa", "english", "features"]),
    help="Turn all supplements into this first, so that new languages can be used later.",
)
@converter_option
@common.threads_option
@common.encoding_option
@common.quiet_option
def command(
    pairs: str,
    output: str,
    columns: str | None,
    dev: str | None,
    lexicon: str | None,
    dictionary: str | None,
    order: int,
    method: str | None,
    supplements: str | None,
    interlingua: str | None,
    converters: dict[str, str],
    threads: int | None,
    encoding: str | None,
) -> None:
    """Learn to spell words in another script.

    PAIRS has a source word and its spelling on each row. The output of `mtplug mine` serves as it
    is. The lexicon and the dictionary are stored in the model.

    \b
    Examples:
      mtplug train transliterator names.tsv -o en-hi
      mtplug train transliterator names.tsv --columns 2,1 --lexicon english.tsv -o hi-en
      mtplug train transliterator names.tsv --method discriminative -o en-hi
      mtplug train transliterator table.tsv --columns en,ja --supplements ru,ko,ipa -o en-ja
    """
    from mtplug.storage.folder import check_destination
    from mtplug.transliteration.training import train_transliterator

    def optional(name: str | None) -> TextFile | None:
        return None if name is None else TextFile(name, encoding)

    check_destination(output)
    train_transliterator(
        TextFile(pairs, encoding),
        columns=columns,
        dev=optional(dev),
        lexicon=optional(lexicon),
        dictionary=optional(dictionary),
        order=order,
        method=method,
        supplements=supplements,
        interlingua=interlingua,
        converters={name: TextFile(path, encoding) for name, path in converters.items()},
        threads=threads,
    ).save(output)
