"""Mining speed: one EM pass, the news cross-product, and a list of over 27 million pairs."""

import tempfile
import time
from pathlib import Path

from harness import MTPLUG, argument_parser, measure, print_table
from mining import bare_cross_product, write_pairs

from mtplug.mining.candidates import read_candidates
from mtplug.mining.mixture.em import folds_of, run_em
from mtplug.mining.mixture.unsupervised import promising_pairs, train_mixture
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.text.lines import read_lines

N_SHIFTS = 8


def pairs_per_second(words):
    pairs = WordPairs.of(words)
    pairs = pairs.select(usable_pairs(pairs))
    mixture = train_mixture(promising_pairs(pairs))
    folds = folds_of(mixture.encode(pairs))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        run_em(folds, mixture.counts, mixture.prior, 1, None)
        times.append(time.perf_counter() - start)
    return len(pairs) / sorted(times)[2]


def large_corpus(data, scratch):
    """The largest corpus, then copies of it with the lines out of step, which add only noise."""
    source, target = (
        list(read_lines(data / "align" / "en-ru-50k" / f"corpus.{side}")) for side in ("src", "tgt")
    )
    shifted = [line for k in range(N_SHIFTS) for line in target[500 * k :] + target[: 500 * k]]
    for name, lines in (("large.en", source * N_SHIFTS), ("large.ru", shifted)):
        (scratch / name).write_text("\n".join(lines) + "\n", "utf-8")
    return scratch / "large.en", scratch / "large.ru"


def process_rows(data, words, scratch):
    large = large_corpus(data, scratch)
    runs = {
        "linked pairs": [data / "mining" / "en-hi.pairs.tsv"],
        "bare cross-product": [write_pairs(scratch / "cross.tsv", words)],
        "raw sentences, large": large,
    }
    measure(*MTPLUG, "mine", *runs["linked pairs"])  # Compiles the kernels.
    for name, files in runs.items():
        cost = measure(*MTPLUG, "mine", *files, stdout=scratch / "mined.tsv")
        n_mined = sum(1 for _ in read_lines(scratch / "mined.tsv"))
        n_pairs = len(read_candidates(*[*files, None][:2], None, None).pairs)
        yield name, f"{n_pairs:,}", f"{n_mined:,}", cost.seconds, round(cost.megabytes)


def main():
    data = argument_parser(__doc__).parse_args().data
    words = bare_cross_product(data, "en", "hi")
    print(f"One EM pass: {pairs_per_second(words) / 1e6:.1f} million pairs per second\n")
    with tempfile.TemporaryDirectory() as scratch:
        header = ["whole process", "pairs", "mined", "seconds", "MB"]
        print_table(header, process_rows(data, words, Path(scratch)))


if __name__ == "__main__":
    main()
