"""`mtplug align`."""

import logging
import sys
import time
from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, TextIO

import click

from mtplug.cli.common import (
    SYMMETRIZATION_METHODS,
    encoding_option,
    open_output,
    output_option,
    quiet_option,
    threads_option,
    write_lines,
)

if TYPE_CHECKING:
    from mtplug.alignment.aligner import Aligner
    from mtplug.alignment.results import Alignment

_TRAINING = ("translit_weight", "recipe", "schedule", "checkpoint", "stop_after", "scheduler")
_DECODING = ("method", "threshold", "attach", "max_length", "threads")

_log = logging.getLogger(__name__)


@click.command()
@click.argument("source", default="-")
@click.argument("target", required=False)
@click.option("--translit", is_flag=True, help="Mine transliterations and count them as links.")
@click.option(
    "--lambda",
    "translit_weight",
    type=float,
    metavar="N",
    help="The counts that a word's transliterations share; implies --translit.  [default: 2]",
)
@click.option(
    "--recipe",
    type=click.Choice(["default", "thesis"]),
    help="thesis: chapter 6 of Sajjad (2012), with its own defaults.",
)
@click.option(
    "--schedule", metavar="STAGES", help="Iterations of each model.  [default: ibm1:1,ibm2:1,hmm:4]"
)
@click.option("--save", metavar="DIR", help="Save the trained model here.")
@click.option("--model", metavar="DIR", help="Align with this saved model instead of training.")
@click.option(
    "--method",
    type=click.Choice(["posterior", "forward", "reverse", *SYMMETRIZATION_METHODS]),
    metavar="NAME",
    help="How links are chosen: posterior, forward, reverse, "
    f"{', '.join(SYMMETRIZATION_METHODS)}.  [default: posterior]",
)
@click.option(
    "--threshold",
    type=float,
    metavar="P",
    help="The least posterior of a link; higher is more precise.  [default: 0.45]",
)
@click.option(
    "--attach/--no-attach",
    default=None,
    help="Link an untranslated function word along with the word that it leans on.  "
    "[default: attach]",
)
@click.option(
    "--max-length",
    type=int,
    metavar="N",
    help="Give no links to longer sentences.  [default: 1024]",
)
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["links", "words", "probabilities", "json"]),
    default="links",
    show_default=True,
    help="What each output line holds.",
)
@output_option
@click.option("--scores", metavar="FILE", help="Also write a score for each sentence pair.")
@click.option("--table", metavar="FILE", help="Also write the lexical table.")
@click.option("--pairs", metavar="FILE", help="Also write the mined transliterations.")
@click.option(
    "--line-buffered", is_flag=True, help="With --model, answer each line before reading the next."
)
@click.option(
    "--checkpoint",
    metavar="DIR",
    help="Save training here after every iteration, and resume from it if it exists.",
)
@click.option("--stop-after", type=int, metavar="N", help="End training after this iteration.")
@click.option("--scheduler", metavar="ADDRESS", help="Train on this Dask cluster.")
@threads_option
@encoding_option
@quiet_option
def command(source: str, target: str | None, **options: Any) -> None:
    """Align the words of tokenised parallel text.

    Give two files, or one whose lines are "source ||| target" or two tab columns. Each input line
    gets one output line of 0-based source-target links.
    """
    _check_usage(options)
    started = time.perf_counter()
    from mtplug.storage.folder import check_destination
    from mtplug.text.lines import TextFile

    if options["save"]:
        check_destination(options["save"])
    texts = [TextFile(name, options["encoding"]) for name in (source, target) if name is not None]
    options["line_buffered"] |= bool(options["model"]) and source == "-" and sys.stdin.isatty()
    with ExitStack() as stack:
        output = stack.enter_context(open_output(options["output"]))
        scores, table, pairs = (
            options[name] and stack.enter_context(open_output(options[name]))
            for name in ("scores", "table", "pairs")
        )
        aligner, alignments = _align(texts, options)
        if options["save"]:
            aligner.save(options["save"])
        if table:
            rows = aligner.lexical_table()
            write_lines(
                table, (f"{e}\t{f}\t{p:.6g}\t{q:.6g}\t{count:.6g}" for e, f, p, q, count in rows)
            )
        mined = aligner.transliterations() if pairs or not options["model"] else []
        if pairs:
            write_lines(pairs, (f"{e}\t{f}\t{probability:.4f}" for e, f, probability in mined))
        n_lines, n_links = _write(alignments, output, scores, options)
    found = f", {len(mined):,} transliterations" if mined else ""
    _log.info(
        "aligned %s sentence pairs in %.1f s: %s links%s",
        f"{n_lines:,}",
        time.perf_counter() - started,
        f"{n_links:,}",
        found,
    )


def _check_usage(options: dict[str, Any]) -> None:
    flags = {parameter.name: parameter.opts[0] for parameter in command.params}
    if options["model"]:
        for name in _TRAINING:
            if options[name] is not None:
                raise click.UsageError(
                    f"{flags[name]} is for training; --model uses a model as it is"
                )
    elif options["line_buffered"]:
        raise click.UsageError(
            "--line-buffered needs --model, since training reads the whole text first"
        )
    elif options["pairs"] and not (
        options["translit"] or options["translit_weight"] or options["recipe"] == "thesis"
    ):
        raise click.UsageError("--pairs needs --translit")


def _align(texts: list[Any], options: dict[str, Any]) -> tuple["Aligner", Iterable["Alignment"]]:
    from mtplug.alignment.aligner import Aligner
    from mtplug.alignment.training import align

    given = {name: options[name] for name in (*_TRAINING, *_DECODING) if options[name] is not None}
    if not options["model"]:
        alignments = align(*texts, translit=options["translit"], **given)
        return alignments.aligner, alignments
    aligner = Aligner.load(options["model"])
    if options["translit"] and not aligner._model.settings.translit_weight:
        _log.warning(
            "%s was trained without --translit, so the flag changes nothing", options["model"]
        )
    return aligner, aligner.align(*texts, one_by_one=options["line_buffered"], **given)


def _write(
    alignments: Iterable["Alignment"],
    output: TextIO,
    scores: TextIO | None,
    options: dict[str, Any],
) -> tuple[int, int]:
    from mtplug.alignment.formats import FORMATS

    format_line, n_lines, n_links = FORMATS[options["format_name"]], 0, 0
    for alignment in alignments:
        write_lines(output, [format_line(alignment)], flush=options["line_buffered"])
        if scores:
            scores.write(f"{alignment.score:.4f}\n")
        n_lines += 1
        n_links += len(alignment)
    return n_lines, n_links
