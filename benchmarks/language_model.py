"""N-gram counts and perplexity of `train lm`, beside KenLM's lmplz if that is on PATH.

The texts are the target sides of two corpora in align/. Their first 115 lines are held out.
"""

import tempfile
from itertools import chain
from pathlib import Path
from statistics import fmean

from harness import MTPLUG, argument_parser, find_peer, measure, print_table, write_lines

from mtplug.ngram.loading import load_lm
from mtplug.text.lines import read_lines

CORPORA = ("en-hi", "en-ru-50k")
N_HELD_OUT = 115
ORDER = 4


def describe(arpa, held_out):
    """The n-gram counts, and the perplexity with and without unknown words."""
    sizes = [int(line.split("=")[1]) for line in read_lines(arpa) if line.startswith("ngram ")]
    model = load_lm(arpa)
    scores = [score for line in held_out for score in model.full_scores(line)]
    every = [log_prob for log_prob, _, _ in scores]
    known = [log_prob for log_prob, _, is_unknown in scores if not is_unknown]
    return [
        " / ".join(f"{n:,}" for n in sizes),
        *(f"{10 ** -fmean(s):.2f}" for s in (every, known)),
    ]


def compare(name, lines, lmplz, scratch):
    """lmplz reserves all the memory that it may take, so it gets about what mtplug needs."""
    text, arpa = write_lines(scratch / "text", lines[N_HELD_OUT:]), scratch / "model.arpa"

    def row(system, cost):
        figures = describe(arpa, lines[:N_HELD_OUT])
        return name, system, *figures, cost.seconds, round(cost.megabytes)

    ours = measure(*MTPLUG, "train", "lm", "--order", ORDER, stdin=text, stdout=arpa)
    yield row("mtplug", ours)
    if lmplz:
        flags = "-o", ORDER, "-S", f"{round(ours.megabytes)}M", "-T", scratch
        yield row("lmplz", measure(lmplz, *flags, stdin=text, stdout=arpa))


def main():
    data = argument_parser(__doc__).parse_args().data
    lmplz = find_peer("lmplz", part_of="kpu/kenlm")
    header = ["text", "estimator", "n-grams", "perplexity", "without unknown words", "s", "MB"]
    with tempfile.TemporaryDirectory() as scratch:
        texts = {name: list(read_lines(data / "align" / name / "corpus.tgt")) for name in CORPORA}
        runs = (compare(name, lines, lmplz, Path(scratch)) for name, lines in texts.items())
        print_table(header, chain.from_iterable(runs))


if __name__ == "__main__":
    main()
