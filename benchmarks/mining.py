"""Accuracy of every mining method, setting and order, and resistance to collapse."""

import random
import tempfile
from itertools import combinations
from pathlib import Path

from harness import MTPLUG, argument_parser, measure, print_table

from mtplug.evaluation.pairs import evaluate_pairs
from mtplug.mining.candidates import read_candidates
from mtplug.mining.mine import mine
from mtplug.mining.rules import mine_by_rules
from mtplug.text.wordlists import read_pairs

LANGUAGES = ("en", "hi", "he", "ru", "ur")


def bare_cross_product(data, source, target):
    """The distinct pairs of the news sentences, sorted, with no trace of how often they met."""
    texts = (data / "news" / f"ntrex.{language}" for language in (source, target))
    return sorted(read_candidates(*texts, None, None).pairs.words())


def write_pairs(path, pairs):
    path.write_text("".join(f"{one}\t{other}\n" for one, other in pairs), "utf-8")
    return path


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
        cost = measure(*MTPLUG, "mine", *arguments, stdout=scratch / "mined.tsv")
        s = evaluate_pairs(labels, scratch / "mined.tsv")
        yield name, s.n_mined, s.precision, s.recall, s.f1, s.lenient_f1, cost.seconds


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
    data = argument_parser(__doc__).parse_args().data
    print_table(["known pairs in noise", "P", "R", "F1", "mined from noise"], name_rows(data))
    print_table(["cross-product", "pairs", "mined", "if shuffled", "sample"], collapse_rows(data))
    with tempfile.TemporaryDirectory() as scratch:
        header = ["English-Hindi", "mined", "P", "R", "strict F1", "lenient F1", "seconds"]
        print_table(header, labelled_rows(data, Path(scratch)))


if __name__ == "__main__":
    main()
