"""Mining raw Chinese, Japanese and Thai news against its English, and aligning its names."""

import random
import tempfile
from collections import Counter
from pathlib import Path

import regex
from harness import MTPLUG, argument_parser, measure, print_table, write_lines

import mtplug
from mtplug.text.lines import read_lines
from mtplug.text.tokens.words import letter_runs

LANGUAGES = {"zh": "Chinese", "ja": "Japanese", "th": "Thai"}
HEADER = [
    "English and",
    "pairs",
    "names found, %",
    "katakana alone, %",
    "if shuffled",
    "linked whole, %",
    "with --translit, %",
    "seconds",
    "MB",
]
KATAKANA = regex.compile(r"[\p{Katakana}ー]+")


def frequent_names(english, other):
    """Words that occur three times or more, never in lower case, and not only first in a line.

    Those that the translation keeps in Latin letters are left out. Those that it translates stay
    in, as Sunday and Chinese do, so no miner could find them all.
    """
    lines = [letter_runs(line) for line in english]
    counts = Counter(word for line in lines for word in line)
    copied = {word for line in other for word in letter_runs(line)}
    inner = {word for line in lines for word in line[1:] if word.istitle() and len(word) > 2}
    return {w.lower() for w in inner - copied if counts[w] >= 3 and w.lower() not in counts}


def mined(source, target, scratch):
    cost = measure(*MTPLUG, "mine", source, target, stdout=scratch / "mined.tsv")
    return [line.split("\t")[:2] for line in read_lines(scratch / "mined.tsv")], cost


def linked_whole(english, other, pairs, *, translit):
    """Where a mined name is cut to pieces, how often `align --raw` links it to them all."""
    runs = {}
    for name, run in pairs:
        if name.istitle():
            runs.setdefault(name, []).append(run)
    are_whole = []
    alignments = mtplug.align(english, other, raw=True, translit=translit)
    for line, found in zip(other, alignments, strict=True):
        for at, word in enumerate(found.source):
            run = next((run for run in runs.get(word, ()) if run in line), None)
            if run and line.count(run) == found.source.count(word) == 1:
                start = line.index(run)
                spans = enumerate(found.target_spans)
                pieces = {(at, j) for j, (a, b) in spans if a < start + len(run) and b > start}
                if len(pieces) > 1:
                    are_whole.append(pieces <= set(found.links))
    return 100 * sum(are_whole) / len(are_whole)


def rows(data, scratch, samples):
    source = data / "news" / "ntrex.en"
    english = list(read_lines(source))
    for code, language in LANGUAGES.items():
        target = data / "news" / f"ntrex.{code}"
        lines = list(read_lines(target))
        shuffled = write_lines(scratch / "shuffled", random.Random(0).sample(lines, len(lines)))
        noise, _ = mined(source, shuffled, scratch)
        pairs, cost = mined(source, target, scratch)
        if samples:
            sample = random.Random(0).sample(pairs, 100)
            write_lines(samples / f"en-{code}.tsv", map("\t".join, sample))
        names = frequent_names(english, lines)
        recall = 100 * len(names & {word.lower() for word, _ in pairs}) / len(names)
        n_katakana = sum(bool(KATAKANA.fullmatch(run)) for _, run in pairs)
        katakana = 100 * n_katakana / len(pairs) if code == "ja" else ""
        yield (
            language,
            len(pairs),
            recall,
            katakana,
            len(noise),
            linked_whole(english, lines, pairs, translit=False),
            linked_whole(english, lines, pairs, translit=True),
            cost.seconds,
            round(cost.megabytes),
        )


def main():
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--samples", type=Path, help="a folder for 100 random pairs of each, to label"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print_table(HEADER, rows(options.data, Path(scratch), options.samples))


if __name__ == "__main__":
    main()
