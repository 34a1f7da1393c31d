"""N-gram counts and perplexity of `train lm`, beside KenLM's lmplz if that is on PATH.

The text is the Hindi side of align/en-hi. Its first 115 lines are held out.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from harness import MTPLUG, argument_parser, measure, print_table

from mtplug.ngram.loading import load_lm
from mtplug.text.lines import read_lines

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


def main():
    lines = list(read_lines(argument_parser(__doc__).parse_args().data / "align/en-hi/corpus.tgt"))
    commands = {"mtplug": [*MTPLUG, "train", "lm", "--order", ORDER]}
    if lmplz := shutil.which("lmplz"):
        commands["lmplz"] = [lmplz, "-o", ORDER, "-S", "500M"]
    else:
        print("lmplz is not on PATH and is left out: it is part of KenLM", file=sys.stderr)
    table = []
    with tempfile.TemporaryDirectory() as scratch:
        text, arpa = Path(scratch, "text"), Path(scratch, "model.arpa")
        text.write_text("".join(line + "\n" for line in lines[N_HELD_OUT:]), "utf-8")
        for name, command in commands.items():
            cost = measure(*command, stdin=text, stdout=arpa)
            figures = describe(arpa, lines[:N_HELD_OUT])
            table.append([name, *figures, cost.seconds, round(cost.megabytes)])
    print_table(["", "n-grams", "perplexity", "without unknown words", "s", "MB"], table)


if __name__ == "__main__":
    main()
