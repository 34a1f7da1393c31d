"""`mtplug convert`."""

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output, write_lines
from mtplug.text.corpora.links import format_links
from mtplug.text.lines import TextFile


@click.command(cls=Command, short_help="Turn GIZA++'s A3.final files into lines of links.")
@click.argument("files", type=options.text_file, metavar="[A3.final]...", nargs=-1)
@click.option("--reverse", is_flag=True, help="GIZA++'s source was your target: turn links round.")
@options.output
@options.everywhere
def command(files: tuple[TextFile, ...], reverse: bool, output: str | None) -> None:
    """Turn an A3.final file, or all its parts, into lines of 0-based source-target links.

    `mtplug align --format giza` goes the other way.

    \b
    Examples:
      mtplug convert en-ru.A3.final.part* > forward.links
      mtplug convert ru-en.A3.final.part* --reverse > reverse.links
    """
    with open_output(output) as stream:
        links = mtplug.read_giza_links(*files or [options.text_file("-")], reverse=reverse)
        write_lines(stream, map(format_links, links))
