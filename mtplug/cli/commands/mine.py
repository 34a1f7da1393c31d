"""`mtplug mine`: find the transliterations in a list of pairs or in parallel text."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import mtplug
from mtplug.cli.common import (
    encoding_option,
    open_output,
    output_option,
    quiet_option,
    threads_option,
    write_lines,
)
from mtplug.text.lines import TextFile

if TYPE_CHECKING:
    from mtplug.mining.miner import Miner
    from mtplug.mining.results import MinedPairs

_log = logging.getLogger(__name__)

_TRAINING = ("seed", "supervised", "min_ending_count", "order", "model", "threshold", "scheduler")
_METHOD_OF = dict.fromkeys((*_TRAINING, "save", "table", "alignments"), "mixture")
_METHOD_OF["rules"] = "rules"


@click.command("mine", short_help="Find transliterations in word pairs or parallel text.")
@click.argument("source", metavar="[PAIRS | SRC TGT]", default="-")
@click.argument("target", metavar="", required=False)
@click.option("--links", metavar="FILE", help="Take candidates from these word links.")
@click.option("--columns", metavar="A,B", help="The two columns of PAIRS, by name or from 1.")
@click.option("--all", "show_all", is_flag=True, help="Print every pair, and its class.")
@click.option("--alignments", is_flag=True, help="Add each pair's character alignment.")
@click.option("--table", metavar="FILE", help="Write the character table that was learned.")
@click.option(
    "--moses", metavar="PREFIX", help="Also write Moses' PREFIX.pair-probs and PREFIX.mined-pairs."
)
@click.option("--eflomal-priors", metavar="FILE", help="Also write lexical priors for eflomal.")
@click.option(
    "--threshold",
    type=click.FloatRange(0, 1),
    metavar="P",
    default=0.5,
    show_default=True,
    help="Accept pairs with a probability above this.",
)
@click.option("--seed", metavar="PAIRS", help="Known transliterations to learn from as well.")
@click.option("--supervised", is_flag=True, help="Learn spelling from the seed alone.")
@click.option(
    "--min-ending-count",
    type=click.IntRange(min=1),
    metavar="N",
    default=1,
    help="Leave out seed pairs whose ending occurs fewer than N times in the seed.",
)
@click.option(
    "--order",
    type=click.IntRange(1, 3),
    metavar="N",
    help="Aligned characters that the model sees at once.  [default: 2]",
)
@click.option("--save", metavar="DIR", help="Save the miner as a model folder.")
@click.option("--model", metavar="DIR", help="Apply the miner in this folder; do not train.")
@click.option(
    "--method",
    type=click.Choice(["mixture", "filtering", "rules"]),
    default="mixture",
    show_default=True,
    help="The mixture model, iterative filtering, or edit distance over a rule table.",
)
@click.option("--rules", metavar="TABLE", help="For --method rules: hi-ur, he-en, or a file.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the E-steps on this Dask cluster.")
@output_option
@encoding_option
@threads_option
@quiet_option
def command(**options: Any) -> None:
    """Find the words that are spelled across two scripts, with no labels.

    Give a list of word PAIRS, or parallel sentences or titles in SRC and TGT: raw, or tokenised
    with their --links. Prints source, target and probability, best first. With --all, the class is
    transliteration, close (an affix more or less) or other.

    \b
    mtplug mine pairs.tsv
    mtplug mine news.en news.hi --save miner -o found.tsv
    mtplug mine corpus.en corpus.ru --links corpus.links --all
    """
    from mtplug.alignment.exports import check_writable, write_eflomal_priors, write_moses_pairs
    from mtplug.storage.folder import check_destination

    _check_method(options)
    if options["save"]:
        check_destination(options["save"])
    for name in filter(options.get, ("moses", "eflomal_priors")):
        check_writable(options[name] + (".pair-probs" if name == "moses" else ""))
    with ExitStack() as stack:
        output = stack.enter_context(open_output(options["output"]))
        table = options["table"] and stack.enter_context(open_output(options["table"]))
        mined = _mine(options)
        if options["save"] and mined.miner is None:
            _log.warning("no miner was saved in %s", options["save"])
        elif options["save"] and mined.miner:
            mined.miner.save(options["save"])
        if table and mined.miner:
            write_lines(table, _table_lines(mined.miner))
        if options["moses"]:
            write_moses_pairs(mined, options["moses"])
        if options["eflomal_priors"]:
            write_eflomal_priors(mined, options["eflomal_priors"])
        write_lines(output, _pair_lines(mined, options["show_all"], options["alignments"]))
    _log.info("found %s", mined)


def _check_method(options: dict[str, Any]) -> None:
    context = click.get_current_context()
    for name, method in _METHOD_OF.items():
        is_given = context.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if is_given and method != options["method"]:
            raise click.UsageError(f"--{name.replace('_', '-')} needs --method {method}")
    if options["method"] == "rules" and not options["rules"]:
        raise click.UsageError("--method rules needs --rules: hi-ur, he-en, or a file")


def _mine(options: dict[str, Any]) -> "MinedPairs":
    for name in ("source", "target", "links", "seed", "rules"):
        if options[name] is not None:
            options[name] = TextFile(options[name], options["encoding"])
    shared = {name: options[name] for name in ("source", "target", "links", "columns")}
    if options["method"] == "rules":
        from mtplug.mining.rules import mine_by_rules

        return mine_by_rules(**shared, rules=options["rules"], threads=options["threads"])
    if options["method"] == "filtering":
        from mtplug.transliteration.filtering import mine_by_filtering

        return mine_by_filtering(**shared)
    from mtplug.mining.mine import mine

    return mine(**shared, **{name: options[name] for name in (*_TRAINING, "threads")})


def _pair_lines(mined: "MinedPairs", show_all: bool, alignments: bool) -> Iterator[str]:
    for source, target, probability, label in mined.all() if show_all else mined:
        line = f"{source}\t{target}\t{probability:.4f}"
        if show_all:
            line += f"\t{label}"
        if alignments:
            line += f"\t{_alignment(mined.miner, source, target)}"
        yield line


def _alignment(miner: "Miner | None", source: str, target: str) -> str:
    try:
        units = miner.align(source, target) if miner else []
    except mtplug.InputError:  # Too long a word.
        return ""
    return " ".join(f"{one}:{other}".replace(" ", "_") for one, other in units)


def _table_lines(miner: "Miner") -> Iterator[str]:
    yield "source\ttarget\tprobability\tfrequency"
    for source, target, probability, frequency in miner.character_table():
        yield f"{source}\t{target}\t{probability:.4f}\t{frequency:.1f}"
