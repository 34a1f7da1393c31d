"""The `mtplug` command: its subcommands, and how every one of them ends."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Iterable
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Any, NoReturn

import click

from mtplug import _progress
from mtplug._errors import MtplugError, UsageError
from mtplug._version import __version__
from mtplug.cli import commands
from mtplug.cli.output import OutputClosed


class _PackageGroup(click.Group):
    """Finds subcommands by file name: `train lm` is `command` in `commands/train/lm.py`."""

    def __init__(self, *arguments: Any, package: ModuleType = commands, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self._package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in iter_modules(self._package.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = import_module(f"{self._package.__name__}.{cmd_name}")
        if hasattr(module, "__path__"):
            return _PackageGroup(cmd_name, package=module, help=module.__doc__)
        command: click.Command = module.command
        return command


@click.group(
    cls=_PackageGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="`mtplug COMMAND --help` shows a command's options and examples.",
)
@click.version_option(__version__, prog_name="mtplug")
def cli() -> None:
    """Transliteration for word alignment and machine translation pipelines."""


def main() -> NoReturn:
    """Run the `mtplug` command."""
    run(cli, "mtplug")


def run(command: click.Command, name: str) -> NoReturn:
    """Run a command. Exit with 0 when done, 1 on bad input and 2 on bad usage."""
    _set_up_process()
    try:
        command.main(prog_name=name, standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        sys.exit(128 + signal.SIGINT)
    except (BrokenPipeError, OutputClosed):
        _drop_output()
    except MtplugError as error:
        _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        _drop_output()
        _fail(f"{error.filename or 'cannot write'}: {error.strerror or error}", 1)
    except MemoryError:
        _fail("out of memory", 1)
    gc.freeze()  # Spares the interpreter a last, slow walk through numba's objects.
    sys.exit(0)


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"mtplug: error: {message}", err=True)
    sys.exit(status)


def _drop_output() -> None:
    """Keep Python from complaining, as it exits, about output that can no longer be written."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _set_up_process() -> None:
    streams: Any = sys
    streams.stdout.reconfigure(encoding="utf-8", newline="")
    streams.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Unwinding removes temporary files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    gc.set_threshold(50_000)  # Commands make millions of tuples and strings, and few cycles.
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    logger = logging.getLogger("mtplug")
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    if sys.stderr.isatty():
        _progress.display = _progress_bar


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        clear_bar = "\r\x1b[K" if _progress.display else ""
        level = "warning: " if record.levelno >= logging.WARNING else ""
        return f"{clear_bar}mtplug: {level}{record.getMessage()}"


def _progress_bar(items: Iterable[Any], label: str, total: int | None) -> Iterable[Any]:
    from tqdm import tqdm

    return tqdm(items, label, total, leave=False, unit="")
