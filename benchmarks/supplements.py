"""What other spellings of a name, a lexicon and the interlinguas add to the transliterator.

A row's supplements are its own Hebrew, Russian and Korean cells, so each row is scored by itself,
against its own answer. Lexicons come from general text, and know nothing of the names' files.
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness import MTPLUG, argument_parser, measure, print_table

from mtplug import Transliterator, train_transliterator
from mtplug.text.lines import read_lines
from mtplug.text.normalize import normalize
from mtplug.text.wordlists.reader import read_rows

HEADER = ("en", "ja", "he", "ru", "ko")
DIRECTIONS = {"en-ja": "English to katakana", "ja-en": "katakana to English"}
TASKS = [*DIRECTIONS, "lexicon", "interlinguas"]
N_INTERLINGUA_ROWS = 20_000  # The training rows after these teach the converters into English.


def write(path, rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), "utf-8")
    return path


def accuracies(rows, target, results):
    """Top 1 and top 10, in percent."""
    answers = [normalize(row[HEADER.index(target)]) for row in rows]
    found = [[normalize(candidate.text) for candidate in best] for best in results]
    pairs = list(zip(answers, found, strict=True))
    return [100 * sum(answer in texts[:n] for answer, texts in pairs) / len(rows) for n in (1, 10)]


def spell(model, rows, source, supplements):
    return model.transliterate([HEADER, *rows], columns=source, supplements=supplements, n=10)


def train(folder, rows, direction, *options):
    table, model = write(folder / "train.tsv", [HEADER, *rows]), folder / "model"
    columns = ["--columns", direction.replace("-", ","), "--supplements", "he,ru,ko"]
    return model, measure(
        *MTPLUG, "train", "transliterator", table, *columns, *options, "-o", model
    )


def with_supplements(folder, direction, training, test, lexicons, kept):
    source, target = direction.split("-")
    if kept:
        plain = Transliterator.load(kept / f"{direction}-discriminative")
    else:
        plain = train_transliterator(
            [HEADER, *training], columns=[source, target], method="discriminative"
        )
    path, cost = train(folder, training, direction)
    table = write(folder / "test.tsv", [HEADER, *test])
    options = ["--columns", source, "--supplements", "he,ru,ko", "-n", 10]
    seconds = measure(*MTPLUG, "transliterate", table, "--model", path, *options).seconds
    model = Transliterator.load(path)
    runs = [("trained without supplements", plain, None), ("trained with, given none", model, None)]
    runs += [(f"given {names}", model, names) for names in ("he", "ru", "ko", "he,ru,ko")]
    for name, lexicon in lexicons.items() if target == "en" else ():
        label = f"given he,ru,ko and the lexicon of {name}"
        runs.append((label, Transliterator.load(path, lexicon=lexicon), "he,ru,ko"))
    print_table(
        [f"{DIRECTIONS[direction]}, {len(test):,} names", "top 1", "top 10"],
        (
            [label, *accuracies(test, target, spell(system, test, source, names))]
            for label, system, names in runs
        ),
    )
    costs = [cost.seconds, round(cost.megabytes), round(len(test) / seconds)]
    print_table(["", "training, s", "training, MB", "words/s, ten best"], [["he,ru,ko", *costs]])


def with_fitted_lexicon(folder, training, test, lexicons):
    name, lexicon = list(lexicons.items())[-1]
    path, _ = train(
        folder, training, "ja-en", "--lexicon", write(folder / "words", lexicon.items())
    )
    results = spell(Transliterator.load(path), test, "ja", "he,ru,ko")
    print_table(
        [f"{DIRECTIONS['ja-en']}, {len(test):,} names", "top 1", "top 10"],
        [[f"trained with he,ru,ko and the lexicon of {name}", *accuracies(test, "en", results)]],
    )


def with_interlinguas(data, folder, training, test):
    """English to katakana. Training sees one language, and the other is new at use."""
    size = min(N_INTERLINGUA_ROWS, len(training) // 2)
    training, rest = [HEADER, *training[:size]], [HEADER, *training[size:]]
    test = [row for row in test if row[HEADER.index("he")] and row[HEADER.index("ko")]]
    lists = {name: data / f"names/ipa.{name}.tsv" for name in ("he", "ko")}
    to_english = {name: train_transliterator(rest, columns=[name, "en"]) for name in lists}
    setups = {None: {}, "ipa": lists, "english": to_english, "features": lists}
    if not is_installed("panphon"):
        del setups["features"]
    table = []
    for seen, new in (("he", "ko"), ("ko", "he")):
        for interlingua, converters in setups.items():
            model = train_transliterator(
                training,
                columns="en,ja",
                supplements=seen,
                interlingua=interlingua,
                converters={seen: converters[seen]} if interlingua else None,
            )
            given = [None, seen]
            if interlingua:
                model.save(folder / "model")
                model = Transliterator.load(folder / "model", converters={new: converters[new]})
                given += [new, f"{seen},{new}"]
            scores = [accuracies(test, "ja", spell(model, test, "en", names))[0] for names in given]
            label = f"trained with {seen}, {interlingua or 'no interlingua'}"
            table.append([label, *scores, "", ""][:5])
    title = f"English to katakana, top 1 of {len(test):,} names"
    print_table([title, "given none", "the seen language", "the new one", "both"], table)


def is_installed(package):
    try:
        __import__(package)
    except ImportError:
        print(f"{package} is not installed and is left out: pip install {package}", file=sys.stderr)
        return False
    return True


def read_lexicons(data):
    lines = (
        line
        for name in ("en-ru-50k", "en-hi")
        for line in read_lines(data / "align" / name / "corpus.src")
    )
    words = Counter(word for line in lines for word in re.findall(r"[^\W\d_]+", line.lower()))
    lexicons = {"the parallel corpora": words}
    if is_installed("wordfreq"):
        frequencies = sys.modules["wordfreq"].get_frequency_dict("en", "large")
        lexicons["wordfreq"] = {word: f for word, f in frequencies.items() if word.isalpha()}
    return lexicons


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--task", nargs="+", choices=TASKS, default=TASKS)
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--limit", type=int, help="use only this many rows of each file")
    parser.add_argument("--kept", type=Path, help="reuse what transliteration.py --keep saved")
    arguments = parser.parse_args()
    files = (arguments.data / f"names/multi.{part}.tsv" for part in ("train", arguments.split))
    training, test = (list(read_rows(file, columns=HEADER))[: arguments.limit] for file in files)
    test = [row for row in test if all(row[:2]) and any(row[2:])]
    lexicons = read_lexicons(arguments.data) if {"ja-en", "lexicon"} & set(arguments.task) else {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        train(folder, [("a", "b", "c", "d", "e")], "en-ja")  # Compile the kernels.
        for task in arguments.task:
            print(task, file=sys.stderr)
            if task == "interlinguas":
                with_interlinguas(arguments.data, folder, training, test)
            elif task == "lexicon":
                with_fitted_lexicon(folder, training, test, lexicons)
            else:
                with_supplements(folder, task, training, test, lexicons, arguments.kept)


if __name__ == "__main__":
    main()
