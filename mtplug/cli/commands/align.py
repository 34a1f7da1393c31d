"""`mtplug align`."""

import logging
import time
from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click

from mtplug.cli.common import (
    SYMMETRIZATION_METHODS,
    encoding_option,
    output_option,
    quiet_option,
    threads_option,
)
from mtplug.text.lines import TextFile, is_typed

if TYPE_CHECKING:
    from mtplug.alignment.aligner import Aligner
    from mtplug.alignment.results import Alignment

_TRAINING = (
    *("translit_weight", "tune_on", "recipe", "schedule", "checkpoint", "stop_after", "scheduler"),
    *("backend", "mgiza_bin", "work_dir"),
)
_TURN_ON_TRANSLIT = ("translit", "translit_weight", "tune_on")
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
    "--tune-on",
    metavar="GOLD",
    help="Choose lambda by F1 on these gold links for the first lines; implies --translit.",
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
    type=click.Choice(["links", "words", "probabilities", "json", "giza"]),
    default="links",
    show_default=True,
    help="What each output line holds. giza is A3.final, with three lines a pair.",
)
@output_option
@click.option("--scores", metavar="FILE", help="Also write a score for each sentence pair.")
@click.option("--table", metavar="FILE", help="Also write the lexical table.")
@click.option("--pairs", metavar="FILE", help="Also write the mined transliterations.")
@click.option("--moses", metavar="DIR", help="Also write Moses' aligned.* and lex.* files here.")
@click.option("--eflomal-priors", metavar="FILE", help="Also write the mined pairs for eflomal.")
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
@click.option(
    "--backend",
    type=click.Choice(["builtin", "mgiza"]),
    help="mgiza: train with your own MGIZA++, by default with ibm1:5,hmm:4,ibm4:4, "
    "grow-diag-final-and and, under --translit, lambda 35.",
)
@click.option("--mgiza-bin", metavar="DIR", help="Where mgiza and mkcls are, if not on PATH.")
@click.option("--work-dir", metavar="DIR", help="Keep MGIZA++'s files in this new folder.")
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
    from mtplug.cli.align_outputs import AlignOutputs

    texts = [TextFile(name, options["encoding"]) for name in (source, target) if name is not None]
    if options["tune_on"] is not None:
        options["tune_on"] = TextFile(options["tune_on"], options["encoding"])
    options["line_buffered"] |= bool(options["model"]) and is_typed(source)
    with ExitStack() as stack:
        outputs = AlignOutputs(options, stack)
        outputs.write(*_align(texts, options))
    found = f", {outputs.n_mined:,} transliterations" if outputs.n_mined else ""
    _log.info(
        "aligned %s sentence pairs in %.1f s: %s links%s",
        f"{outputs.n_lines:,}",
        time.perf_counter() - started,
        f"{outputs.n_links:,}",
        found,
    )


def _check_usage(options: dict[str, Any]) -> None:
    flags = {parameter.name: parameter.opts[0] for parameter in command.params}
    if options["format_name"] == "giza" and options["method"] not in ("forward", "reverse"):
        raise click.UsageError("--format giza holds one direction; add --method forward or reverse")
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
    elif options["save"] and options["backend"] == "mgiza":
        raise click.UsageError(
            "--save is for the built-in models; --work-dir keeps MGIZA++'s files"
        )
    elif options["recipe"] != "thesis" and not any(map(options.get, _TURN_ON_TRANSLIT)):
        for name in filter(options.get, ("pairs", "eflomal_priors")):
            raise click.UsageError(f"{flags[name]} needs --translit")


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
