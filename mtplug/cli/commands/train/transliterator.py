"""`mtplug train transliterator`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command

_SECTIONS = {
    "Common options": "--output --columns --lexicon --dictionary",
    "Training": "--method --dev --order --keep-case --builtin",
    "Supplements": "--supplements --interlingua --converter",
}


@click.command(cls=Command, sections=_SECTIONS)
@options.main_input("pairs")
@options.model_output
@options.columns("PAIRS", "; a third holds weights")
@click.option("--keep-case", is_flag=True, help="Take a capital for a letter of its own.")
@options.file("--dev", "Held-out pairs, to fit the ranking and to stop by.", shown="PAIRS")
@options.word_lists
@options.builtin
@options.number("--order", high=12, default=7, text="Length of the n-grams of aligned characters.")
@options.choice(
    "--method",
    among=("ngram", "discriminative"),
    text="The second is slower and more accurate.  [default: ngram, unless there are supplements]",
)
@click.option(
    "--supplements",
    metavar="A,B",
    help="Columns with the same name in other scripts, or its pronunciation. Cells may be empty.",
)
@options.choice(
    "--interlingua",
    among=("ipa", "english", "features"),
    text="Turn all supplements into this first, so that new languages can be used later.",
)
@options.converters
@options.threads
@options.everywhere
def command(output: str, **given: Any) -> None:
    """Learn to spell words in another script.

    PAIRS has a source word and its spelling on each row. The output of `mtplug mine` serves as it
    is, and so does a pronunciation dictionary. --lexicon and --dictionary are stored in the model.

    \b
    Examples:
      mtplug train transliterator names.tsv -o en-hi
      mtplug train transliterator names.tsv --columns 2,1 --lexicon english.tsv -o hi-en
      mtplug train transliterator names.tsv --method discriminative -o en-hi
      mtplug train transliterator table.tsv --columns en,ja --supplements ru,ko,ipa -o en-ja
    """
    from mtplug.storage.folder import check_destination

    check_destination(output)
    mtplug.train_transliterator(**given).save(output)
