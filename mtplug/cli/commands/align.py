"""`mtplug align`."""

import logging
import time
from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click

import mtplug
from mtplug._facade import unwrap
from mtplug._wording import counted
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.text.lines import TextFile, is_live

if TYPE_CHECKING:
    from mtplug.alignment.aligner import Aligner
    from mtplug.alignment.results import Alignment

_METHODS = ("posterior", "forward", "reverse", *options.SYMMETRIZATION_METHODS)
_TRAINING = (
    *("translit_weight", "tune_on", "recipe", "schedule", "checkpoint", "stop_after", "scheduler"),
    *("backend", "mgiza_bin", "work_dir", "gold", "dictionary", "dictionary_columns"),
)
_TURN_ON_TRANSLIT = ("translit", "translit_weight", "tune_on")
_DECODING = ("raw", "method", "threshold", "attach", "max_length", "threads")
_SECTIONS = {
    "Common options": "--raw --translit --format --output --save --model",
    "More evidence": "--dictionary --dictionary-columns --encoder --gold --one-based-gold",
    "Reading the corpus": "--columns --skip-line-numbers --max-length",
    "Choosing links": "--method --threshold --attach",
    "More outputs": "--tokens --scores --table --pairs --moses --eflomal-priors",
    "Training": "--schedule --lambda --tune-on --recipe",
    "Long runs": "--checkpoint --stop-after --scheduler",
    "Training with MGIZA++": "--backend --mgiza-bin --work-dir",
}

_log = logging.getLogger(__name__)


@click.command(cls=Command, sections=_SECTIONS)
@options.parallel_text
@click.option(
    "--raw/--no-raw",
    default=None,
    help="Tokenise the text first, in any script.  [default: no, or as --model was trained]",
)
@click.option("--translit", is_flag=True, help="Mine transliterations and count them as links.")
@options.translit_weight("; implies --translit.  [default: 2]")
@options.file(
    "--dictionary",
    "Also weigh these translations: rows of source, target and an optional weight. "
    "Either side may be a phrase.",
    shown="PAIRS",
)
@click.option(
    "--dictionary-columns",
    metavar="A,B",
    help="The dictionary's source, target and any weight column, by header name or number from 1.",
)
@click.option(
    "--encoder",
    metavar="NAME",
    help="Also weigh a pretrained multilingual encoder: a Hugging Face name or a folder.",
)
@options.file("--gold", "Learn to choose links as these gold links for the first lines do.")
@options.file(
    "--tune-on",
    "Choose lambda by F1 on these gold links for the first lines; implies --translit.",
    shown="GOLD",
)
@options.one_based_gold
@options.choice(
    "--recipe",
    among=("default", "thesis"),
    text="thesis: the method of Sajjad (2012, chapter 6), with its own defaults.",
)
@click.option(
    "--schedule", metavar="STAGES", help="Iterations of each model.  [default: ibm1:1,ibm2:1,hmm:4]"
)
@options.save
@options.model("A model folder with an aligner, to use instead of training.")
@options.choice(
    "--method",
    among=_METHODS,
    text=f"How links are chosen: {', '.join(_METHODS)}.  [default: posterior]",
)
@options.share(
    "--threshold", "The least posterior of a link; higher is more precise.  [default: 0.45]"
)
@click.option(
    "--attach/--no-attach",
    default=None,
    help="Link an untranslated function word along with the word that it leans on.  "
    "[default: attach, except with Chinese or Japanese]",
)
@options.number("--max-length", text="Give no links to longer sentences.  [default: 1024]")
@options.choice(
    "--format",
    "format_name",
    among=("links", "words", "probabilities", "json", "giza"),
    default="links",
    text="What each output line holds: links, words, probabilities or json. "
    "giza is A3.final, with three lines a pair.",
)
@click.option("--tokens", metavar="FILE", help='Also write the tokens, as "source ||| target".')
@click.option("--scores", metavar="FILE", help="Also write a score for each sentence pair.")
@click.option("--table", metavar="FILE", help="Also write the lexical table.")
@click.option("--pairs", metavar="FILE", help="Also write the mined transliterations.")
@click.option("--moses", metavar="DIR", help="Also write Moses' aligned.* and lex.* files here.")
@options.eflomal_priors
@click.option(
    "--checkpoint",
    metavar="DIR",
    help="Save training here after every iteration, and resume from it if it exists.",
)
@options.number("--stop-after", text="End training after this iteration.")
@options.scheduler
@options.choice(
    "--backend",
    among=("builtin", "mgiza"),
    text="mgiza: train with your own MGIZA++, by default with ibm1:5,hmm:4,ibm4:4, "
    "grow-diag-final-and and, under --translit, lambda 35.",
)
@click.option("--mgiza-bin", metavar="DIR", help="Where mgiza and mkcls are, if not on PATH.")
@click.option("--work-dir", metavar="DIR", help="Keep MGIZA++'s files in this new folder.")
@options.line_buffered
@options.output
@options.threads
@options.everywhere
def command(source: TextFile, target: TextFile | None, **given: Any) -> None:
    """Align the words of parallel text, tokenised or --raw.

    Give two files, or one: lines of "source ||| target", TSV, CSV, JSON lines or TMX. Each
    sentence pair gets one output line of 0-based source-target links.

    \b
    Examples:
      mtplug align corpus.en corpus.hi --translit -o corpus.links
      mtplug align news.en news.zh --raw --format words
      mtplug align corpus.en corpus.hi --translit --save en-hi -o corpus.links
      mtplug align new.en new.hi --model en-hi
    """
    _check_usage(given)
    started = time.perf_counter()
    from mtplug.cli.align_outputs import AlignOutputs
    from mtplug.compilation.background import compiling_in_background

    given["line_buffered"] |= bool(given["model"]) and is_live(source)
    with ExitStack() as stack:
        stack.enter_context(compiling_in_background(_later_workloads(given), given["threads"]))
        outputs = AlignOutputs(given, stack)
        outputs.write(*_align(source, target, given))
    _log.info(
        "aligned %s in %.1f s: %s%s",
        counted(outputs.n_lines, "sentence pair"),
        time.perf_counter() - started,
        counted(outputs.n_links, "link"),
        f", {counted(outputs.n_mined, 'transliteration')}" if outputs.n_mined else "",
    )


def _check_usage(given: dict[str, Any]) -> None:
    flags = {parameter.name: parameter.opts[0] for parameter in command.params}
    if given["format_name"] == "giza" and given["method"] not in ("forward", "reverse"):
        raise click.UsageError("--format giza holds one direction; add --method forward or reverse")
    if given["model"]:
        for name in _TRAINING:
            if given[name] is not None:
                raise click.UsageError(
                    f"{flags[name]} is for training; --model uses a model as it is"
                )
    elif given["line_buffered"]:
        raise click.UsageError(
            "--line-buffered needs --model, since training reads the whole text first"
        )
    elif given["save"] and given["backend"] == "mgiza":
        raise click.UsageError(
            "--save is for the built-in models; --work-dir keeps MGIZA++'s files"
        )
    elif given["recipe"] != "thesis" and not any(map(given.get, _TURN_ON_TRANSLIT)):
        for name in filter(given.get, ("pairs", "eflomal_priors")):
            raise click.UsageError(f"{flags[name]} needs --translit")


def _later_workloads(given: dict[str, Any]) -> list[str]:
    """Those with the kernels that this run needs after the E-step's, in that order."""
    is_thesis = given["recipe"] == "thesis"
    mines = not given["model"] and (is_thesis or any(map(given.get, _TURN_ON_TRANSLIT)))
    is_needed = {
        "counts": not given["model"],
        "mixture": mines,
        "symmetrization": is_thesis or given["method"] in options.SYMMETRIZATION_METHODS,
    }
    return [name for name in is_needed if is_needed[name]]


def _align(
    source: TextFile, target: TextFile | None, given: dict[str, Any]
) -> tuple["Aligner", Iterable["Alignment"]]:
    chosen = {name: given[name] for name in (*_TRAINING, *_DECODING) if given[name] is not None}
    chosen["columns"] = given["columns"]
    if not given["model"]:
        chosen |= {name: given[name] for name in ("translit", "encoder", "one_based_gold")}
        alignments = mtplug.align(source, target, **chosen)
        return alignments.aligner, alignments
    aligner = mtplug.Aligner.load(given["model"], encoder=given["encoder"])
    if given["translit"] and not unwrap(aligner).model.settings.translit_weight:
        _log.warning(
            "%s was trained without --translit, so the flag changes nothing", given["model"]
        )
    return aligner, aligner.align(source, target, one_by_one=given["line_buffered"], **chosen)
