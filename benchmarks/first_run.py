"""The demo's first run, with no kernel cached, against later runs and after `mtplug compile`.

It needs no data folder. Run it on idle cores: a first run compiles on two.
"""

import argparse
import os
import tempfile
from pathlib import Path
from statistics import median

from harness import MTPLUG, measure, print_table

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
LATER_RUNS = 3  # After each first run, so that both meet the machine at the same speed.


def demo(scratch, *flags):
    """The seconds that the command of `make demo` takes."""
    texts = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
    outputs = "--format", "words", "-o", scratch / "links", "--pairs", scratch / "pairs"
    return measure(*MTPLUG, "align", "--translit", *texts, *outputs, *flags).seconds


def empty_the_cache(scratch):
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=scratch)


def rows(scratch, repeats):
    first, later = [], []
    for _ in range(repeats):
        empty_the_cache(scratch)
        first.append(demo(scratch))
        later += [demo(scratch) for _ in range(LATER_RUNS)]
    seconds = {"the demo, first run": median(first), "the demo, later runs": median(later)}
    empty_the_cache(scratch)
    seconds["the demo, first run with --threads 1"] = demo(scratch, "--threads", 1)
    empty_the_cache(scratch)
    seconds["mtplug compile"] = measure(*MTPLUG, "compile").seconds
    seconds["the demo, first run after that"] = demo(scratch)
    seconds["mtplug --help"] = measure(*MTPLUG, "--help").seconds
    return [(name, f"{value:.2f}", value / median(later)) for name, value in seconds.items()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="first runs to take the median of")
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as name:
        print_table(["start-up", "seconds", "times a later run"], rows(Path(name), repeats))


if __name__ == "__main__":
    main()
