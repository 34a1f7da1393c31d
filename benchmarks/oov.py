"""What `oov` gains on NTREX news, over a translator that leaves unknown Hindi words as they are.

Hindi to Urdu uses the translator's own folder. Hindi to English also uses a transliterator alone,
mined from the training text, with and without a language model. NTREX's lines are taken out of
that training text first.
"""

import tempfile
import time
from pathlib import Path

from harness import MTPLUG, argument_parser, measure, print_table

from mtplug.evaluation.text import evaluate_text
from mtplug.oov.repairer import OovRepairer
from mtplug.text.corpora.parallel import read_parallel
from mtplug.text.lines import read_lines
from mtplug.text.scripts import scripts_in


def letters(line):
    return "".join(filter(str.isalpha, line.lower()))


def train_english(data, folder, threads):
    """A translator, a transliterator and a language model with capitals."""
    tested = set(map(letters, read_lines(data / "news/ntrex.en")))
    corpus = read_parallel(data / "align/en-hi/corpus.tgt", data / "align/en-hi/corpus.src")
    kept = [pair for pair in corpus if letters(pair[1]) not in tested]
    hindi, english, pairs = folder / "train.hi", folder / "train.en", folder / "pairs.tsv"
    for side, path in enumerate((hindi, english)):
        path.write_text("".join(pair[side] + "\n" for pair in kept), "utf-8")
    models = translator, speller, lm = folder / "hi-en", folder / "speller", folder / "en.arpa"
    measure(*MTPLUG, "train", "translator", hindi, english, "-o", translator, *threads)
    measure(*MTPLUG, "mine", hindi, english, *threads, stdout=pairs)
    measure(*MTPLUG, "train", "transliterator", pairs, "-o", speller, *threads)
    measure(*MTPLUG, "train", "lm", english, "-o", lm)
    return models


def rows(task, translator, systems, news, target, folder, n_threads):
    untouched = folder / "untouched"
    command = ["translate", "--model", translator, "--translit", "none", news / "ntrex.hi"]
    measure(*MTPLUG, *command, stdout=untouched)
    lines = list(read_lines(untouched))

    def row(system, output, speed):
        scores = evaluate_text(news / f"ntrex.{target}", output)
        n_left = sum("Devanagari" in scripts_in(word) for line in output for word in line.split())
        return [f"{task}: {system}", f"{scores.bleu:.2f}", f"{scores.chrf:.2f}", n_left, speed]

    yield row("translate --translit none", lines, "")
    for system, (model, lm) in systems.items():
        repairer = OovRepairer(model, lm=lm)
        repairer.repair(["The नमस्ते ."])  # Load the kernels.
        start = time.perf_counter()
        repaired = repairer.repair(lines, threads=n_threads)
        yield row(system, repaired, round(len(lines) / (time.perf_counter() - start)))


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--model", type=Path, help="a translator trained on hi-ur, to save time")
    parser.add_argument("--threads", type=int, help="all cores by default")
    arguments = parser.parse_args()
    data, n_threads = arguments.data, arguments.threads
    threads = ["--threads", n_threads] if n_threads else []
    with tempfile.TemporaryDirectory() as scratch:
        folder, news = Path(scratch), data / "news"
        urdu = arguments.model or folder / "hi-ur"
        if arguments.model is None:
            texts = [data / f"hi-ur/{name}" for name in ("train.hi", "train.ur")]
            options = ["--mono", data / "hi-ur/mono.ur", "-o", urdu, *threads]
            measure(*MTPLUG, "train", "translator", *texts, *options)
        table = list(rows("Urdu", urdu, {"oov": (urdu, None)}, news, "ur", folder, n_threads))
        english, speller, lm = train_english(data, folder, threads)
        systems = {
            "oov, a transliterator alone": (speller, None),
            "oov, the same with --lm": (speller, lm),
            "oov, the translator's folder": (english, None),
        }
        table += rows("English", english, systems, news, "en", folder, n_threads)
    print_table(["Hindi to", "BLEU", "chrF", "Hindi words left", "lines/s once loaded"], table)


if __name__ == "__main__":
    main()
