"""`mtplug interpolate`."""

from typing import Any

import click

from mtplug.cli.common import (
    encoding_option,
    open_output,
    output_option,
    quiet_option,
    threads_option,
    write_lines,
)


@click.command(short_help="Mix transliteration counts into a GIZA++ t-table.")
@click.argument("table", metavar="[TTABLE]", default="-")
@click.option(
    "--model",
    metavar="DIR",
    required=True,
    help="An aligner trained with --translit, a miner or a transliterator.",
)
@click.option(
    "-s", "--source-vcb", "source_vocabulary", metavar="FILE", required=True, help="MGIZA++'s -s."
)
@click.option(
    "-t", "--target-vcb", "target_vocabulary", metavar="FILE", required=True, help="MGIZA++'s -t."
)
@click.option(
    "--cooc",
    "cooccurrences",
    metavar="FILE",
    help="Look among these pairs too, since a t-table lacks the unlikely ones.",
)
@click.option(
    "--lambda",
    "translit_weight",
    type=float,
    metavar="N",
    help="The counts that a word's transliterations share.  [default: 35]",
)
@click.option(
    "--matched-only",
    is_flag=True,
    help="Leave words with no transliteration as they are, so that rows still sum to 1.",
)
@click.option("--reverse", is_flag=True, help="The table's source is the model's target.")
@output_option
@threads_option
@encoding_option
@quiet_option
def command(output: str | None, encoding: str | None, **options: Any) -> None:
    """Mix transliteration counts into a t-table, between two iterations of your own MGIZA++ script.

    \b
    mtplug align corpus.en corpus.ru --translit --save m > /dev/null
    mtplug interpolate run.t1.1 --model m -s en.vcb -t ru.vcb -o next.t
    """
    from mtplug.alignment.giza.interpolation import interpolate
    from mtplug.text.lines import TextFile

    for name in ("table", "source_vocabulary", "target_vocabulary", "cooccurrences"):
        if options[name] is not None:
            options[name] = TextFile(options[name], encoding)
    with open_output(output) as stream:
        write_lines(stream, interpolate(**options))
