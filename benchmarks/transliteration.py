"""Accuracy and speed on four name tasks, beside Phonetisaurus.

Both learn from the same pairs and spell the same distinct words. Times are of whole processes.
"""

import sys
import tempfile
from pathlib import Path

from harness import MTPLUG, argument_parser, find_peer, measure, print_table

from mtplug.evaluation.words import evaluate_words
from mtplug.text.lines import read_lines
from mtplug.text.wordlists import read_pairs

TASKS = {
    "English to Hebrew": ("en-he", "1,2"),
    "Hebrew to English": ("en-he", "2,1"),
    "English to katakana": ("multi", "en,ja"),
    "katakana to English": ("multi", "ja,en"),
}
# Phonetisaurus gives these characters a meaning, so private ones stand in for them.
RESERVED, STAND_INS = " _|}", "\ue000\ue001\ue002\ue003"
ESCAPE, UNESCAPE = str.maketrans(RESERVED, STAND_INS), str.maketrans(STAND_INS, RESERVED)


def write(path, lines):
    path.write_text("".join(line + "\n" for line in lines), "utf-8")
    return path


def run_mtplug(folder, pairs, words):
    model, output = folder / "model", folder / "mtplug.out"
    pair_file = write(folder / "pairs.tsv", map("\t".join, pairs))
    word_file = write(folder / "words.txt", words)
    training = measure(*MTPLUG, "train", "transliterator", pair_file, "-o", model)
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
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--limit", type=int, help="use only this many pairs of each file")
    arguments = parser.parse_args()
    peer = find_peer("phonetisaurus", "phonetisaurus")
    table = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run_mtplug(folder, [("a", "b")], ["a"])  # Compile the kernels.
        for task, (stem, columns) in TASKS.items():
            print(task, file=sys.stderr)
            files = (
                arguments.data / f"names/{stem}.{part}.tsv" for part in ("train", arguments.split)
            )
            pairs, gold = (
                list(read_pairs(file, columns=columns))[: arguments.limit] for file in files
            )
            words = list(dict.fromkeys(word for word, _ in gold))
            results = {"mtplug": run_mtplug(folder, pairs, words)}
            if peer:
                results["Phonetisaurus"] = run_phonetisaurus(peer, folder, pairs, words)
            for system, (training, decoding, spelled) in results.items():
                scores = evaluate_words(gold, spelled)
                speed = round(len(words) / decoding.seconds)
                costs = [training.seconds, round(training.megabytes), speed]
                table.append([f"{task}: {system}", scores.top_1, scores.top_n, *costs])
    print_table(["", "top 1", "top 10", "training, s", "training, MB", "words/s, ten best"], table)


if __name__ == "__main__":
    main()
