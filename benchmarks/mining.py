"""Mining beside Moses' miner; every method, setting and order; and resistance to collapse."""

import random
import tempfile
from itertools import combinations
from pathlib import Path

from harness import MTPLUG, argument_parser, find_peer, measure, print_table, write_lines

from mtplug.evaluation.pairs import evaluate_pairs
from mtplug.mining.candidates import read_candidates
from mtplug.mining.mine import mine
from mtplug.mining.other_methods.rules import mine_by_rules
from mtplug.text.lines import read_lines
from mtplug.text.wordlists.reader import read_pairs

LANGUAGES = ("en", "hi", "he", "ru", "ur")
SCORES = ["mined", "P", "R", "strict F1", "lenient F1", "seconds", "MB"]
MOSES_THRESHOLD = 0.5


def bare_cross_product(data, source, target):
    """The distinct pairs of the news sentences, sorted, with no trace of how often they met."""
    texts = (data / "news" / f"ntrex.{language}" for language in (source, target))
    return sorted(read_candidates(*texts, None, None).pairs.words())


def write_pairs(path, pairs):
    return write_lines(path, map("\t".join, pairs))


def shuffled(pairs):
    targets = [target for _, target in pairs]
    random.Random(0).shuffle(targets)
    return [(source, target) for (source, _), target in zip(pairs, targets, strict=True)]


def labelled_rows(data, scratch):
    pairs, seed, labels = (data / "mining" / f"en-hi.{n}.tsv" for n in ("pairs", "seed", "labels"))
    settings = {
        "unsupervised": [],
        "semi-supervised": ["--seed", seed],
        "semi-supervised, rare endings dropped": ["--seed", seed, "--min-ending-count", 3],
        "supervised": ["--seed", seed, "--supervised"],
    }
    runs = {
        f"linked pairs, {name}, order {order}": [pairs, *flags, "--order", order]
        for name, flags in settings.items()
        for order in (1, 2, 3)
    }
    cross = write_pairs(scratch / "cross.tsv", bare_cross_product(data, "en", "hi"))
    runs["bare cross-product"] = [cross]
    runs["raw sentences"] = [data / "news" / "ntrex.en", data / "news" / "ntrex.hi"]
    runs["linked pairs, iterative filtering"] = [pairs, "--method", "filtering"]
    for name, arguments in runs.items():
        yield labelled_row(name, labels, *run_mtplug(arguments, scratch))


def labelled_row(name, labels, mined, cost):
    scores = evaluate_pairs(labels, mined)
    figures = scores.n_mined, scores.precision, scores.recall, scores.f1, scores.lenient_f1
    return name, *figures, cost.seconds, round(cost.megabytes)


def run_mtplug(arguments, scratch):
    mined = scratch / "mined.tsv"
    return mined, measure(*MTPLUG, "mine", *arguments, stdout=mined)


def run_moses(program, pairs, scratch):
    """TMining reads a word a line, spelled out, and gives the probability of no transliteration.

    Moses' script for cleaning the list first is left out: it lowers the F1 of the linked pairs.
    """
    spelled = write_lines(scratch / "spelled", (" ".join(word) for pair in pairs for word in pair))
    cost = measure(program, spelled, stdout=scratch / "pair-probs")
    rows = (line.split("\t") for line in read_lines(scratch / "pair-probs"))
    return [(one, other) for one, other, p in rows if float(p) < MOSES_THRESHOLD], cost


def peer_rows(data, program, with_cross_product, scratch):
    labels, linked = (data / "mining" / f"en-hi.{name}.tsv" for name in ("labels", "pairs"))
    lists = {"linked pairs": list(read_pairs(linked))}
    if with_cross_product:
        lists["bare cross-product"] = bare_cross_product(data, "en", "hi")
    run_mtplug([linked], scratch)  # Compiles the kernels.
    for name, pairs in lists.items():
        yield labelled_row(f"{name}, Moses' miner", labels, *run_moses(program, pairs, scratch))
        file = write_pairs(scratch / "pairs.tsv", pairs)
        yield labelled_row(f"{name}, mtplug", labels, *run_mtplug([file], scratch))


def collapse_rows(data):
    for source, target in combinations(LANGUAGES, 2):
        pairs = bare_cross_product(data, source, target)
        mined = list(mine(pairs))
        sample = ", ".join(f"{p.source} {p.target}" for p in mined[:: 1 + len(mined) // 3])
        # A shuffle puts some true pairs together again.
        true = set(pairs)
        noise = [pair for pair in shuffled(pairs) if pair not in true]
        yield f"{source}-{target}", len(pairs), len(mined), len(mine(noise)), sample


def name_rows(data):
    """Name pairs hidden among twenty times as many shuffled ones."""
    for language in ("he", "ru", "ja", "ko"):
        names = list(read_pairs(data / "names" / "multi.test.tsv", columns=("en", language)))
        true, noise = names[:150], shuffled(names[150:3150])
        yield f"en-{language}, mixture", *scored(true, mine(true + noise)), len(mine(noise))
        if language == "he":
            mined, wrong = (mine_by_rules(pairs, rules="he-en") for pairs in (true + noise, noise))
            yield "en-he, rules", *scored(true, mined), len(wrong)
    words = list(read_pairs(data / "hi-ur" / "words.test.tsv"))
    true, noise = words[::8], shuffled([pair for at, pair in enumerate(words) if at % 8])
    yield "hi-ur, mixture", *scored(true, mine(true + noise)), len(mine(noise))
    mined, wrong = (mine_by_rules(pairs, rules="hi-ur") for pairs in (true + noise, noise))
    yield "hi-ur, rules", *scored(true, mined), len(wrong)


def scored(true, mined):
    scores = evaluate_pairs(true, [pair[:2] for pair in mined])
    return scores.precision, scores.recall, scores.f1


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--only-peer", action="store_true", help="stop after Moses' miner")
    parser.add_argument(
        "--peer-cross-product", action="store_true", help="give Moses' miner that too; it is slow"
    )
    options = parser.parse_args()
    data, header = options.data, ["English-Hindi", *SCORES]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if program := find_peer("TMining", part_of="moses-smt/mosesdecoder"):
            print_table(header, peer_rows(data, program, options.peer_cross_product, scratch))
        if options.only_peer:
            return
        print_table(["known pairs in noise", "P", "R", "F1", "mined from noise"], name_rows(data))
        print_table(
            ["cross-product", "pairs", "mined", "if shuffled", "sample"], collapse_rows(data)
        )
        print_table(header, labelled_rows(data, scratch))


if __name__ == "__main__":
    main()
