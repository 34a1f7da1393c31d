"""Accuracy and speed on four name tasks, beside Phonetisaurus.

All learn from the same pairs and spell the same distinct words. Times are of whole processes.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

from harness import MTPLUG, argument_parser, find_peer, measure, print_table

from mtplug import Transliterator
from mtplug.evaluation.words import evaluate_words
from mtplug.text.lines import read_lines
from mtplug.text.wordlists.reader import read_pairs

TASKS = {
    "en-he": ("English to Hebrew", "en-he", "1,2"),
    "he-en": ("Hebrew to English", "en-he", "2,1"),
    "en-ja": ("English to katakana", "multi", "en,ja"),
    "ja-en": ("katakana to English", "multi", "ja,en"),
}
SYSTEMS = ["ngram", "discriminative", "phonetisaurus"]
# Phonetisaurus gives these characters a meaning, so private ones stand in for them.
RESERVED, STAND_INS = " _|}", "\ue000\ue001\ue002\ue003"
ESCAPE, UNESCAPE = str.maketrans(RESERVED, STAND_INS), str.maketrans(STAND_INS, RESERVED)


def write(path, lines):
    path.write_text("".join(line + "\n" for line in lines), "utf-8")
    return path


def run_mtplug(method, folder, pairs, words):
    model, output = folder / "model", folder / "mtplug.out"
    pair_file = write(folder / "pairs.tsv", map("\t".join, pairs))
    word_file = write(folder / "words.txt", words)
    options = ["--method", method, "-o", model]
    training = measure(*MTPLUG, "train", "transliterator", pair_file, *options)
    command = [*MTPLUG, "transliterate", "--model", model, "-n", 10]
    decoding = measure(*command, stdin=word_file, stdout=output)
    return training, decoding, [tuple(line.split("\t")[:2]) for line in read_lines(output)]


def run_phonetisaurus(program, folder, pairs, words):
    model, output = folder / "model.fst", folder / "phonetisaurus.out"
    entries = (f"{a.translate(ESCAPE)} {' '.join(b.translate(ESCAPE))}" for a, b in pairs)
    pair_file = write(folder / "pairs.dict", entries)
    word_file = write(folder / "words.dict", (word.translate(ESCAPE) for word in words))
    options = ["--model", model, "--casing", "ignore"]
    training = measure(program, "train", *options, pair_file)
    decoding = measure(program, "predict", *options, "--nbest", 10, stdin=word_file, stdout=output)
    rows = (line.partition(" ") for line in read_lines(output))
    spelled = [(a.translate(UNESCAPE), b.replace(" ", "").translate(UNESCAPE)) for a, _, b in rows]
    return training, decoding, spelled


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--task", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--system", nargs="+", choices=SYSTEMS, default=SYSTEMS)
    parser.add_argument("--split", nargs="+", choices=["dev", "test"], default=["test"])
    parser.add_argument("--limit", type=int, help="use only this many pairs of each file")
    parser.add_argument("--keep", type=Path, help="save the models in this folder")
    arguments = parser.parse_args()
    methods = [system for system in arguments.system if system != "phonetisaurus"]
    runners = {f"mtplug {method}": partial(run_mtplug, method) for method in methods}
    if "phonetisaurus" in arguments.system and (peer := find_peer(*["phonetisaurus"] * 2)):
        runners["Phonetisaurus"] = partial(run_phonetisaurus, peer)
    table = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for method in methods:
            run_mtplug(method, folder, [("a", "b")], ["a"])  # Compile the kernels.
        for name in arguments.task:
            task, stem, columns = TASKS[name]
            print(task, file=sys.stderr)
            files = (
                arguments.data / f"names/{stem}.{part}.tsv" for part in ("train", *arguments.split)
            )
            pairs, *golds = (
                list(read_pairs(file, columns=columns))[: arguments.limit] for file in files
            )
            words = list(dict.fromkeys(word for gold in golds for word, _ in gold))
            for system, run in runners.items():
                training, decoding, spelled = run(folder, pairs, words)
                if arguments.keep and system.startswith("mtplug"):
                    Transliterator.load(folder / "model").save(
                        arguments.keep / f"{name}-{system.split()[1]}"
                    )
                speed = round(len(words) / decoding.seconds)
                costs = [training.seconds, round(training.megabytes), speed]
                for split, gold in zip(arguments.split, golds, strict=True):
                    scores = evaluate_words(gold, spelled)
                    label = f"{task}: {system}" + ("" if split == "test" else f", {split}")
                    table.append([label, scores.top_1, scores.top_n, *costs])
    print_table(["", "top 1", "top 10", "training, s", "training, MB", "words/s, ten best"], table)


if __name__ == "__main__":
    main()
