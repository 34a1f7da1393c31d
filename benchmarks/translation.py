"""Hindi to Urdu and back: the trained and the built-in models, beside Aksharamukha.

Times are of whole processes, with the kernels already compiled.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from harness import MTPLUG, argument_parser, measure, print_table

from mtplug import Transliterator
from mtplug.evaluation.text import evaluate_text
from mtplug.evaluation.words import evaluate_words
from mtplug.text.lines import read_lines
from mtplug.text.wordlists.reader import read_pairs

SETS = ["hi-ur/test", "news/ntrex"]
# Aksharamukha has no command. Urdu is typed without the vowel marks that it writes.
PEER = """
import re, sys
from aksharamukha import transliterate
scripts = ["Urdu", "Devanagari"] if "hi" in sys.argv else ["Devanagari", "Urdu"]
text = transliterate.process(*scripts, sys.stdin.buffer.read().decode())
sys.stdout.buffer.write(re.sub("[\\u064b-\\u065f\\u0670]", "", text).encode())
"""


def find_aksharamukha(python):
    if subprocess.run([python, "-c", "import aksharamukha"], capture_output=True).returncode:
        print("Aksharamukha is left out: pip install aksharamukha", file=sys.stderr)
        return None
    return [python, "-c", PEER]


def row(name, command, data, folder):
    cells, output = [name], folder / "output"
    for test in SETS:
        cost = measure(*command, stdin=data / f"{test}.hi", stdout=output)
        scores = evaluate_text(data / f"{test}.ur", output)
        cells.append(f"{scores.bleu:.2f} / {scores.chrf:.2f}")
    (folder / "one").write_text(next(read_lines(data / "hi-ur/dev.hi")) + "\n", "utf-8")
    return [
        *cells,
        cost.seconds,
        round(cost.megabytes),
        measure(*command, stdin=folder / "one").seconds,
    ]


def direction_rows(data, folder, peer):
    """The built-in models where no trained one is measured: to Hindi, and on verse."""
    output = folder / "output"
    for test, to in [*((one, "hi") for one in SETS), ("hi-ur/verse", "hi"), ("hi-ur/verse", "ur")]:
        flags = ["--to", to, *["--script-only"] * test.endswith("verse")]
        source, cells = data / f"{test}.{'ur' if to == 'hi' else 'hi'}", []
        for command in filter(None, [[*MTPLUG, "translate"], peer]):
            measure(*command, *flags, stdin=source, stdout=output)
            scores = evaluate_text(data / f"{test}.{to}", output)
            cells.append(f"{scores.bleu:.2f} / {scores.chrf:.2f}")
        yield [f"{test}, `{' '.join(flags)}`", *cells, ""][:3]


def word_rows(data, folder, model, peer):
    gold = data / "hi-ur/words.test.tsv"
    words = list(dict.fromkeys(word for word, _ in read_pairs(gold)))
    listed, output = folder / "words", folder / "spelled"
    listed.write_text("".join(word + "\n" for word in words), "utf-8")
    found = zip(words, Transliterator.builtin().transliterate(words, n=10), strict=True)
    scores = evaluate_words(gold, [(word, one.text) for word, best in found for one in best])
    yield "built-in", scores.top_1, scores.top_n
    measure(*MTPLUG, "transliterate", "--model", model, "-n", 10, listed, stdout=output)
    scores = evaluate_words(gold, output)
    yield "trained", scores.top_1, scores.top_n
    if peer:
        measure(*peer, stdin=listed, stdout=output)
        scores = evaluate_words(gold, list(zip(words, read_lines(output), strict=True)))
        yield "Aksharamukha", scores.top_1, ""


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--model", type=Path, help="use this model instead of training one")
    parser.add_argument("--peer-python", default=sys.executable, help="one that has Aksharamukha")
    parser.add_argument("--built-in", action="store_true", help="only to Hindi, and verse")
    arguments = parser.parse_args()
    data, text = arguments.data, arguments.data / "hi-ur"
    peer = find_aksharamukha(arguments.peer_python)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_table(["BLEU / chrF", "built-in", "Aksharamukha"], direction_rows(data, folder, peer))
        if arguments.built_in:
            return
        model = arguments.model or folder / "model"
        if not arguments.model:
            examples = Path(__file__).parent.parent / "examples"
            train = [*MTPLUG, "train", "translator", "-o", model]
            measure(*train, examples / "parallel.hi", examples / "parallel.ur")  # To compile.
            options = ["--mono", text / "mono.ur", "--dev", text / "dev.hi", text / "dev.ur"]
            cost = measure(*train, text / "train.hi", text / "train.ur", *options)
            print_table(
                ["", "seconds", "MB"],
                [["training, with tuning", cost.seconds, round(cost.megabytes)]],
            )
        trained = [*MTPLUG, "translate", "--model", model]
        measure(*trained, stdin=text / "dev.hi")
        systems = {"trained": trained}
        for flags in ("--beam 100", "--translit oov", "--translit none", "--translate-foreign"):
            systems[f"trained, `{flags}`"] = trained + flags.split()
        systems["built-in"] = [*MTPLUG, "translate"]
        if peer:
            systems["Aksharamukha"] = peer
        header = ["BLEU / chrF", *SETS, "ntrex, s", "ntrex, MB", "one sentence, s"]
        print_table(header, (row(*system, data, folder) for system in systems.items()))
        print_table(["words.test.tsv", "top 1", "top 10"], word_rows(data, folder, model, peer))


if __name__ == "__main__":
    main()
