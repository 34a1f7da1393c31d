"""`mtplug mine`."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import check_distinct, open_output, write_lines

if TYPE_CHECKING:
    from mtplug.mining.miner import Miner
    from mtplug.mining.results import MinedPairs

_SECTIONS = {
    "Common options": "--links --threshold --all --output --save --model",
    "Reading the input": "--columns --skip-line-numbers",
    "Learning from known pairs": "--seed --supervised --min-ending-count --order",
    "More outputs": "--alignments --table --moses --eflomal-priors",
    "Other ways to mine": "--method --rules --scheduler",
}

_log = logging.getLogger(__name__)

_TRAINING = ("seed", "supervised", "min_ending_count", "order", "model", "threshold", "scheduler")
_METHOD_OF = dict.fromkeys((*_TRAINING, "save", "table", "alignments"), "mixture")
_METHOD_OF["rules"] = "rules"


@click.command(
    cls=Command,
    sections=_SECTIONS,
    short_help="Find transliterations in word pairs or parallel text.",
)
@options.main_input("source", "PAIRS | SRC TGT")
@click.argument("target", type=options.text_file, metavar="", required=False)
@options.file("--links", "Take candidates from these word links.")
@options.columns("PAIRS, or of a corpus in one file")
@options.skip_line_numbers
@click.option("--all", "show_all", is_flag=True, help="Print every pair, and its class.")
@click.option("--alignments", is_flag=True, help="Add each pair's character alignment.")
@click.option("--table", metavar="FILE", help="Also write the character table.")
@click.option(
    "--moses", metavar="PREFIX", help="Also write Moses' PREFIX.pair-probs and PREFIX.mined-pairs."
)
@options.eflomal_priors
@options.share("--threshold", "Accept pairs with a probability above this.", default=0.5)
@options.file("--seed", "Known transliterations to learn from as well.", shown="PAIRS")
@click.option("--supervised", is_flag=True, help="Learn spelling from the seed alone.")
@options.number(
    "--min-ending-count",
    default=1,
    text="Leave out seed pairs whose ending occurs fewer than N times in the seed.",
)
@options.number(
    "--order", high=3, text="Length of the n-grams of aligned characters.  [default: 2]"
)
@options.save
@options.model("A model folder with a miner, to use instead of training.")
@options.choice(
    "--method",
    among=("mixture", "filtering", "rules"),
    default="mixture",
    text="The mixture model, iterative filtering, or edit distance over a rule table.",
)
@options.file("--rules", "For --method rules: hi-ur, he-en, or a file.")
@options.scheduler
@options.output
@options.threads
@options.everywhere
def command(**given: Any) -> None:
    """Find the words that are spelled across two scripts, with no labels.

    Give a list of word PAIRS, or parallel sentences or titles in SRC and TGT, or in one file as
    for `align`: raw, or tokenised with their --links. Prints source, target and probability, best
    first. With --all, the class is transliteration, close (an affix more or less) or other.

    \b
    Examples:
      mtplug mine pairs.tsv
      mtplug mine news.en news.hi --save miner -o found.tsv
      mtplug mine corpus.en corpus.ru --links corpus.links --all
    """
    from mtplug.alignment.toolchains.exports import (
        check_writable,
        write_eflomal_priors,
        write_moses_pairs,
    )
    from mtplug.storage.folder import check_destination

    _check_method(given)
    check_distinct(given, "output", "table", "eflomal_priors", "save")
    if given["save"]:
        check_destination(given["save"])
    for name in filter(given.get, ("moses", "eflomal_priors")):
        check_writable(given[name] + (".pair-probs" if name == "moses" else ""))
    with open_output(given["output"]) as output:
        with ExitStack() as stack:  # The table is kept even if the pairs' reader goes away.
            table = given["table"] and stack.enter_context(open_output(given["table"]))
            mined = _mine(given)
            if table:
                write_lines(table, _table_lines(mined.miner))
            if given["save"] and mined.miner is None:
                _log.warning("no miner was saved in %s", given["save"])
            elif given["save"] and mined.miner:
                mined.miner.save(given["save"])
        if given["moses"]:
            write_moses_pairs(mined, given["moses"])
        if given["eflomal_priors"]:
            write_eflomal_priors(mined, given["eflomal_priors"])
        write_lines(output, _pair_lines(mined, given["show_all"], given["alignments"]))
    _log.info("found %s", mined)


def _check_method(given: dict[str, Any]) -> None:
    context = click.get_current_context()
    for name, method in _METHOD_OF.items():
        is_given = context.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if is_given and method != given["method"]:
            raise click.UsageError(f"--{name.replace('_', '-')} needs --method {method}")
    if given["method"] == "rules" and not given["rules"]:
        raise click.UsageError("--method rules needs --rules: hi-ur, he-en, or a file")


def _mine(given: dict[str, Any]) -> "MinedPairs":
    shared = {name: given[name] for name in ("source", "target", "links", "columns")}
    if given["method"] == "rules":
        return mtplug.mine_by_rules(**shared, rules=given["rules"], threads=given["threads"])
    if given["method"] == "filtering":
        return mtplug.mine_by_filtering(**shared)
    return mtplug.mine(**shared, **{name: given[name] for name in (*_TRAINING, "threads")})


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


def _table_lines(miner: "Miner | None") -> Iterator[str]:
    yield "source\ttarget\tprobability\tfrequency"
    for source, target, probability, frequency in miner.character_table() if miner else ():
        yield f"{source}\t{target}\t{probability:.4f}\t{frequency:.1f}"
