"""`mtplug symmetrize`."""

import click

from mtplug.cli.common import (
    SYMMETRIZATION_METHODS,
    encoding_option,
    open_output,
    output_option,
    quiet_option,
    write_lines,
)


@click.command()
@click.argument("forward")
@click.argument("reverse")
@click.option(
    "--method",
    type=click.Choice(SYMMETRIZATION_METHODS),
    default="grow-diag-final-and",
    show_default=True,
    help="How to merge. Ties go as in Moses' symal.",
)
@output_option
@encoding_option
@quiet_option
def command(
    forward: str, reverse: str, method: str, output: str | None, encoding: str | None
) -> None:
    """Merge the word links of two directions.

    Both files have a line of 0-based source-target links per sentence pair, as fast_align writes
    them without and with -r. FORWARD is the one with at most one link per target word.
    """
    from mtplug.alignment.symmetrization import symmetrize_stream
    from mtplug.text.lines import TextFile
    from mtplug.text.links import format_links

    inputs = TextFile(forward, encoding), TextFile(reverse, encoding)
    with open_output(output) as stream:
        write_lines(stream, map(format_links, symmetrize_stream(*inputs, method=method)))
