"""`mtplug compile`."""

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command


@click.command(cls=Command)
@options.number("--threads", text="Processes to run at once.  [default: all cores]")
@options.quiet
def command(threads: int | None) -> None:
    """Compile every kernel now, so that no later run has to.

    Prints the folder under which they are cached. They serve every machine with the same model of
    CPU. Set NUMBA_CACHE_DIR, here and in later runs, to choose the folder.

    \b
    Example, for a container image:
      NUMBA_CACHE_DIR=/opt/kernels mtplug compile
    """
    click.echo(mtplug.compile_kernels(threads=threads))
