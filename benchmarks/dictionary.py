"""`align --dictionary` with clean and noisy dictionaries, beside eflomal with the same priors.

The dictionaries come from the lines of en-ru-50k that xlwa-ru does not have, and from no gold link.
"""

import random
import tempfile
from pathlib import Path

from harness import argument_parser, find_peer, measure, print_table, write_lines

import mtplug
from mtplug.text.corpora.links import read_links
from mtplug.text.lines import read_lines

N_SHARED_LINES = 1302
N_SMALL = 300  # The gold lines alone.


def make_dictionaries(data, text, threads):
    other = [lines[N_SHARED_LINES:] for lines in read_text(data / "align" / "en-ru-50k")]
    table = list(mtplug.align(*other, threads=threads).aligner.lexical_table())
    clean = [e[:2] for e in table if e.frequency >= 1 and min(e.forward, e.reverse) >= 0.1]
    # The worst kind of noise: wrong pairs that do share a sentence pair of the text.
    generator = random.Random(0)
    pairs = generator.choices(list(zip(*text, strict=True)), k=20_000)
    noise = [tuple(generator.choice(line.split()) for line in pair) for pair in pairs]
    return {
        "none": [],
        "likely pairs": clean,
        "a whole lexical table, no weights": [entry[:2] for entry in table],
        "likely pairs and 5,000 wrong ones": clean + noise[:5000],
        "20,000 wrong pairs": noise,
    }


def read_text(folder):
    return [list(read_lines(folder / name)) for name in ("corpus.src", "corpus.tgt")]


def run_eflomal(program, text, dictionary, scratch):
    source, target = (
        write_lines(scratch / name, map(str.lower, lines))
        for name, lines in zip("st", text, strict=True)
    )
    priors = [f"LEX\t{one.lower()}\t{other.lower()}\t1" for one, other in dictionary]
    options = ["--priors", write_lines(scratch / "priors", priors)] if priors else []
    forward, reverse = scratch / "f", scratch / "r"
    files = "-s", source, "-t", target, "-f", forward, "-r", reverse
    measure(program, "--overwrite", *files, *options)
    return mtplug.symmetrize(forward, reverse)


def error_rate(folder, links):
    """AER on the gold lines after those of `learn.gold`."""
    n_learned = len(list(read_lines(folder / "learn.gold")))
    gold = list(read_lines(folder / "gold"))[n_learned:]
    return mtplug.evaluate_links(gold, list(read_links(links))[n_learned:]).aer


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--no-peer", action="store_true", help="leave eflomal out")
    parser.add_argument("--threads", type=int, help="for mtplug; every core by default")
    options = parser.parse_args()
    eflomal = None if options.no_peer else find_peer("eflomal-align", "eflomal")
    folder = options.data / "align" / "xlwa-ru"
    text = read_text(folder)

    def row(name, dictionary):
        runs = []
        for sides in (text, [lines[:N_SMALL] for lines in text]):
            found = mtplug.align(
                *sides, translit=True, dictionary=dictionary or None, threads=options.threads
            )
            runs.append([alignment.links for alignment in found])
        if eflomal:
            with tempfile.TemporaryDirectory() as scratch:
                runs.append(list(run_eflomal(eflomal, text, dictionary, Path(scratch))))
        return name, f"{len(dictionary):,}", *(error_rate(folder, links) for links in runs)

    header = ["dictionary", "rows", "mtplug", f"mtplug, {N_SMALL} pairs"]
    dictionaries = make_dictionaries(options.data, text, options.threads)
    rows = (row(name, dictionary) for name, dictionary in dictionaries.items())
    print_table(header + ["eflomal"] * bool(eflomal), rows)


if __name__ == "__main__":
    main()
