"""`mtplug convert`."""

import click

from mtplug.cli.common import encoding_option, open_output, output_option, quiet_option, write_lines


@click.command(short_help="Turn GIZA++'s A3.final files into lines of links.")
@click.argument("files", metavar="[A3.final]...", nargs=-1)
@click.option("--reverse", is_flag=True, help="GIZA++'s source was your target: turn links round.")
@output_option
@encoding_option
@quiet_option
def command(
    files: tuple[str, ...], reverse: bool, output: str | None, encoding: str | None
) -> None:
    """Turn an A3.final file, or all its parts, into lines of 0-based source-target links.

    `mtplug align --format giza` goes the other way.

    \b
    mtplug convert en-ru.A3.final.part* > forward.links
    mtplug convert ru-en.A3.final.part* --reverse > reverse.links
    """
    from mtplug.alignment.giza.a3 import read_giza_links
    from mtplug.text.lines import TextFile
    from mtplug.text.links import format_links

    links = read_giza_links(*(TextFile(name, encoding) for name in files or "-"), reverse=reverse)
    with open_output(output) as stream:
        write_lines(stream, map(format_links, links))
