"""`mtplug-fast-align`: fast_align's command line, with mtplug's links."""

import logging
import os
from typing import Any, NoReturn

import click

from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.main import run
from mtplug.cli.output import open_output, write_lines
from mtplug.text.lines import TextFile

_SAVE_AND_REUSE = "use `mtplug align` with --save, --table or --model"
_ALWAYS = (("-d", "favor_diagonal"), ("-o", "optimize_tension"), ("-v", "variational_bayes"))
_IGNORED = (
    ("-a", "alpha"),
    ("-q", "p0"),
    ("-T", "diagonal_tension"),
    ("-m", "mean_srclen_multiplier"),
    ("-t", "beam_threshold"),
    ("-b", "thread_buffer_size"),
)
_REFUSED = (
    (
        "-p",
        "conditional_probabilities",
        f"the model is no table of fast_align's; {_SAVE_AND_REUSE}",
    ),
    ("-f", "force_align", f"fast_align's tables cannot be loaded; {_SAVE_AND_REUSE}"),
    ("-N", "no_null_word", "the model always has an empty word"),
)

_log = logging.getLogger(__name__)


@click.command(
    cls=Command, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.option(
    "-i",
    "--input",
    "bitext",
    type=options.text_file,
    metavar="FILE",
    required=True,
    help="The parallel text.",
)
@click.option("-r", "--reverse", is_flag=True, help="Link each source word at most once instead.")
@options.number(
    "-I",
    "--iterations",
    high=999,
    text="Iterations of EM in all.  [default: those of `mtplug align`]",
)
@click.option(
    "-s", "scores", is_flag=True, help="End each line with ' ||| ' and a log probability."
)
@options.corpus_layout
@options.threads
@options.encoding
def command(bitext: TextFile, threads: int | None, **given: Any) -> None:
    """Align lines of "source ||| target", in place of fast_align.

    Prints 0-based source-target links, at most one for each target word.

    \b
    -d -o -v           accepted; word order and smoothing are always modelled
    -a -q -T -m -t -b  ignored, with a warning
    -p -f -N           refused

    \b
    Example:
      mtplug-fast-align -i text.en-ru -d -o -v > forward.links
    """
    for flag, name, reason in _REFUSED:
        if given[name]:
            raise click.UsageError(f"{flag} is not supported: {reason}")
    for flag, name in _IGNORED:
        if given[name] is not None:
            _log.warning("%s is ignored: it is a setting of fast_align's own model", flag)
    from mtplug.alignment.fast_align import fast_align_lines

    chosen = {name: given[name] for name in ("columns", "reverse", "iterations", "scores")}
    lines = fast_align_lines(bitext, threads=threads or _openmp_threads(), **chosen)
    with open_output(None) as output:
        write_lines(output, lines)


command.params += [
    *(click.Option([flag, f"--{name}"], is_flag=True, hidden=True) for flag, name in _ALWAYS),
    *(click.Option([flag, f"--{name}"], type=float, hidden=True) for flag, name in _IGNORED),
    *(
        click.Option([flag, f"--{name}"], is_flag=flag == "-N", hidden=True)
        for flag, name, _ in _REFUSED
    ),
]


def _openmp_threads() -> int | None:
    """Scripts limit fast_align's threads by this variable."""
    value = os.environ.get("OMP_NUM_THREADS", "")
    return int(value) or None if value.isdecimal() else None


def main() -> NoReturn:
    """Run the `mtplug-fast-align` command."""
    run(command, "mtplug-fast-align")


if __name__ == "__main__":
    main()
