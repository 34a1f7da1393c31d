"""What the alignment benchmarks share: scoring without the lines of `learn.gold`, and the peers."""

import importlib.util
import sys
from functools import partial
from itertools import islice
from pathlib import Path

from harness import find_peer, measure, write_lines

import mtplug
from mtplug.text.corpora.links import read_links
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.lines import read_lines

MINI_LM = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
XLM_R = "FacebookAI/xlm-roberta-base"


def sides_of(folder):
    return folder / "corpus.src", folder / "corpus.tgt"


def n_lines_in(path):
    return sum(1 for _ in read_lines(path)) if path.exists() else 0


def first_links(folder, alignments):
    """The links of the gold lines. The later lines of a large corpus are then never aligned."""
    return [one.links for one in islice(alignments, n_lines_in(folder / "gold"))]


def held_out_scores(folder, links, **options):
    """The lines of `learn.gold` served to learn and to choose constants, so they are blanked."""
    n_blank = n_lines_in(folder / "learn.gold")
    gold = [""] * n_blank + list(read_lines(folder / "gold"))[n_blank:]
    found = [[]] * n_blank + list(islice(read_links(links), n_blank, len(gold)))
    return mtplug.evaluate_links(gold, found, **options)


def lower_cased(folder):
    """Each side's lines as the peers get them. Neither this nor merging counts in their time."""
    return [
        [" ".join(split_tokens(line)).lower() for line in read_lines(side)]
        for side in sides_of(folder)
    ]


def run_eflomal(program, sides, scratch):
    source, target = map(write_lines, (scratch / "s", scratch / "t"), sides)
    forward, reverse = scratch / "f", scratch / "r"
    cost = measure(program, "--overwrite", "-s", source, "-t", target, "-f", forward, "-r", reverse)
    return mtplug.symmetrize(forward, reverse), cost


def run_fast_align(program, sides, scratch):
    """One direction after the other, each on every core, with the flags that its README gives."""
    pairs = zip(*sides, strict=True)
    bitext = write_lines(scratch / "bitext", map(" ||| ".join, pairs))
    command = program, "-i", bitext, "-d", "-o", "-v"
    forward, reverse = scratch / "f", scratch / "r"
    cost = measure(*command, stdout=forward).then(measure(*command, "-r", stdout=reverse))
    return mtplug.symmetrize(forward, reverse), cost


def run_simalign(encoder, folder, scratch, *, gold_lines_only=False):
    """It learns nothing from the text, so the gold lines are enough where time is not measured."""
    n_lines = n_lines_in(folder / "gold") if gold_lines_only else None
    files = [
        write_lines(scratch / side.name, islice(read_lines(side), n_lines))
        for side in sides_of(folder)
    ]
    script, links = Path(__file__).with_name("simalign_links.py"), scratch / "simalign"
    cost = measure(sys.executable, script, encoder, *files, stdout=links)
    return list(read_links(links)), cost


def has_simalign():
    if importlib.util.find_spec("simalign") is None:
        print("SimAlign is left out: pip install simalign", file=sys.stderr)
        return False
    return True


def statistical_peers():
    """Each peer that is installed, as a function of lower-cased sides and a scratch folder."""
    found = {
        "fast_align": (run_fast_align, find_peer("fast_align", part_of="clab/fast_align")),
        "eflomal": (run_eflomal, find_peer("eflomal-align", "eflomal")),
    }
    return {name: partial(run, program) for name, (run, program) in found.items() if program}
