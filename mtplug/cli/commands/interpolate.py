"""`mtplug interpolate`."""

from functools import partial
from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output, write_lines

_giza_file = partial(click.option, type=options.text_file, metavar="FILE")


@click.command(cls=Command, short_help="Mix transliteration counts into a GIZA++ t-table.")
@options.main_input("table", "TTABLE")
@options.model(
    "A model folder with a miner, a transliterator, or an aligner trained with --translit.",
    required=True,
)
@_giza_file("-s", "--source-vcb", "source_vocabulary", required=True, help="MGIZA++'s -s.")
@_giza_file("-t", "--target-vcb", "target_vocabulary", required=True, help="MGIZA++'s -t.")
@_giza_file(
    "--cooc",
    "cooccurrences",
    help="Look among these pairs too, since a t-table lacks the unlikely ones.",
)
@options.translit_weight(".  [default: 35]")
@click.option(
    "--matched-only",
    is_flag=True,
    help="Leave words with no transliteration as they are, so that rows still sum to 1.",
)
@click.option("--reverse", is_flag=True, help="The table's source is the model's target.")
@options.output
@options.threads
@options.everywhere
def command(output: str | None, **given: Any) -> None:
    """Mix transliteration counts into a t-table, between two iterations of your own MGIZA++ script.

    \b
    Examples:
      mtplug align corpus.en corpus.ru --translit --save m > /dev/null
      mtplug interpolate run.t1.1 --model m -s en.vcb -t ru.vcb -o next.t
    """
    with open_output(output) as stream:
        write_lines(stream, mtplug.interpolate(**given))
