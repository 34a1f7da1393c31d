"""Accuracy of the identifier on Hebrew and Hindi, beside the thesis's method and a baseline.

The test files' marks are model-labelled. No model sees a label, or a test sentence, in training.
"""

import tempfile
from pathlib import Path

from harness import MTPLUG, argument_parser, measure, print_table

from mtplug.evaluation.tags import evaluate_tags
from mtplug.text.corpora.conllu import read_sentences
from mtplug.text.lines import read_lines


def tasks(data):
    """For each language, whether the test text keeps its tags, and each system's training."""
    hebrew, names = data / "ttt/he.train.conllu", data / "names/en-he.train.tsv"
    hindi, english = data / "align/en-hi/corpus.tgt", data / "align/en-hi/corpus.src"
    return {
        ("Hebrew", "he", True): {
            "the thesis's method": [hebrew, "--method", "thesis"],
            "mtplug, text alone": [hebrew],
            "mtplug, text and name pairs": [hebrew, "--pairs", names, "--columns", "2,1"],
        },
        ("Hindi", "hi", False): {
            "the thesis's method, plain tokens": [hindi, "--method", "thesis"],
            "mtplug, parallel text, plain tokens": [hindi, english],
        },
    }


def row(name, gold, marks):
    scores = evaluate_tags(gold, marks)
    figures = scores.precision, scores.recall, scores.f1, scores.accuracy, scores.error_reduction
    return [name, *figures]


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--threads", type=int, help="all cores by default")
    arguments = parser.parse_args()
    threads = ["--threads", arguments.threads] if arguments.threads else []
    table = []
    with tempfile.TemporaryDirectory() as scratch:
        model, plain, output = (Path(scratch) / name for name in ("model", "plain", "output"))
        for (language, code, is_tagged), systems in tasks(arguments.data).items():
            gold = arguments.data / f"ttt/{code}.test.conllu"
            sentences = [sentence for sentence in read_sentences(gold) if sentence.words]
            text = "".join(" ".join(sentence.words) + "\n" for sentence in sentences)
            if is_tagged:  # The gold, without its MISC column.
                rows = (line.rpartition("\t") for line in read_lines(gold))
                text = "".join(f"{rest}\t_\n" if tab else f"{last}\n" for rest, tab, last in rows)
            plain.write_text(text, "utf-8")
            proper = [" ".join("01"[tag == "PROPN"] for tag in s.tags) for s in sentences]
            table.append([*row(f"{language}: every proper noun, by gold tags", gold, proper), ""])
            for system, options in systems.items():
                training = measure(*MTPLUG, "train", "identifier", *options, "-o", model, *threads)
                measure(*MTPLUG, "identify", "--model", model, plain, *threads, stdout=output)
                table.append([*row(f"{language}: {system}", gold, output), training.seconds])
    header = ["", "precision", "recall", "F1", "accuracy", "error reduction", "training, s"]
    print_table(header, table)


if __name__ == "__main__":
    main()
