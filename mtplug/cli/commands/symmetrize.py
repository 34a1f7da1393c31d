"""`mtplug symmetrize`."""

from typing import Any

import click

from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output, write_lines
from mtplug.text.corpora.links import format_links


@click.command(cls=Command)
@click.argument("forward", type=options.text_file)
@click.argument("reverse", type=options.text_file)
@options.choice(
    "--method",
    among=options.SYMMETRIZATION_METHODS,
    default="grow-diag-final-and",
    text=f"How to merge: {', '.join(options.SYMMETRIZATION_METHODS)}. Ties go as in Moses' symal.",
)
@options.skip_line_numbers
@options.output
@options.everywhere
def command(output: str | None, **given: Any) -> None:
    """Merge the word links of two directions.

    Both files have a line of 0-based source-target links per sentence pair, as fast_align writes
    them without and with -r. FORWARD is the one with at most one link per target word.

    \b
    Example:
      mtplug symmetrize forward.links reverse.links -o merged.links
    """
    from mtplug.alignment.decoding.symmetrization import symmetrize_stream

    with open_output(output) as stream:
        write_lines(stream, map(format_links, symmetrize_stream(**given)))
