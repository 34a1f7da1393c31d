"""Train and record a tiny model of each kind. In `tests`: `python -m saved_models.make FOLDER`.

Run it once for each release that has a new model format, with that release's mtplug, and never
again. `tests/test_saved_models.py` holds all later code to the recorded results. If FOLDER has
models already, only their results are recorded. All the text is model-written.

`v2` was made so with mtplug 0.3.0, and `v1-letters` with 0.2.0. `v1` is older, and only its
results were added.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from saved_models import make_later_kinds

import mtplug

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
N_EXAMPLE_LINES = 60
# Words that normalisers may disagree on. The models are both trained and tried on them.
NAMES = [
    *[("Straße", "स्ट्रासे"), ("İstanbul", "इस्तांबुल"), ("Weiß", "वाइस"), ("İzmir", "इज़मिर")],
    *[("Gießen", "गीसेन"), ("Iğdır", "इगदिर"), ("Kassel", "कासेल"), ("Meißen", "माइसेन")],
]
OTHER_FORMS = ["STRASSE", "strasse", "istanbul", "İSTANBUL", "IĞDIR", "Roßla", "İnan", "Weiß-2"]
WORDS = [*(name for name, _ in NAMES), *OTHER_FORMS, "London", "erik", "राहुल", "μιρα"]
SOURCES = [f"The doctor went from {word} to Delhi ." for word in WORDS] + ["राम घर गया ।"]
TARGETS = [f"डॉक्टर {name} से दिल्ली गया ।" for _, name in (NAMES * 3)[: len(SOURCES)]]
PAIRS = [(word, name) for word in WORDS for _, name in NAMES[:3]]


def train(folder):
    """Save the models, and the text that the checkpoint needs in order to go on."""
    texts = [folder / "corpus.en", folder / "corpus.hi"]
    for text, added in zip(texts, (SOURCES, TARGETS), strict=True):
        lines = (EXAMPLES / text.name).read_text("utf-8").splitlines()[:N_EXAMPLE_LINES]
        text.write_text("\n".join([*lines, *added[: len(NAMES)], ""]), "utf-8", newline="\n")
    mtplug.align(*texts, translit=True).aligner.save(folder / "aligner")
    mtplug.align(*texts, recipe="thesis").aligner.save(folder / "aligner-thesis")
    mtplug.align(*texts, translit=True, checkpoint=folder / "checkpoint", stop_after=2)
    mined = mtplug.mine(*texts, seed=NAMES)
    mined.miner.save(folder / "miner")
    pairs = [(pair.source, pair.target) for pair in mined] + NAMES
    spelled = mtplug.train_transliterator(pairs, dictionary=NAMES[:2])
    spelled.save(folder / "transliterator")
    turned = [(name, word, word) for word, name in pairs]
    mtplug.train_transliterator(
        turned, supplements=[3], lexicon=[word for word, _ in NAMES], order=3
    ).save(folder / "discriminative")
    identifier = mtplug.train_identifier(texts[0], pairs=pairs, lexicon=[n for _, n in NAMES])
    identifier.save(folder / "identifier")
    mtplug.train_translator(*texts, transliterator=spelled).save(folder / "translator")
    mtplug.train_translator(*texts[::-1]).save(folder / "translator-reverse")
    make_later_kinds.train(folder, texts)


def aligned(alignments):
    return [[one.links, one.score] for one in alignments]


def aligner_results(model):
    return aligned(mtplug.Aligner.load(model).align(SOURCES, TARGETS))


def checkpoint_results(model):
    texts = [model.parent / "corpus.en", model.parent / "corpus.hi"]
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(model, Path(scratch) / "checkpoint")
        mtplug.align(*texts, translit=True, checkpoint=copy, stop_after=3)  # It is saved again.
        resumed = aligned(mtplug.align(*texts, translit=True, checkpoint=copy))
        return [resumed[-len(NAMES) :], aligner_results(copy), miner_results(copy)]


def miner_results(model):
    miner = mtplug.Miner.load(model)
    mined = mtplug.mine(PAIRS, model=miner, threshold=0.001)
    return [[pair[:3] for pair in mined], [miner.align(*pair) for pair in NAMES[:2]]]


def transliterator_results(model):
    loaded = mtplug.Transliterator.load(model, dictionary=[("Meißen", "Meissen")])
    words = [*WORDS, "Meissen", *(f"{name}\t{word}" for word, name in NAMES)]
    return [loaded.transliterate(words, n=2), loaded.score([*NAMES, *(p[::-1] for p in NAMES)])]


def identifier_results(model):
    return mtplug.Identifier.load(model).probabilities([f"from {word} to" for word in WORDS])


def translator_results(model):
    # Whose punctuation a line of two languages has is up to the release, and not to the model.
    lines = [*(line for line in SOURCES if "राहुल" not in line), *TARGETS[: len(NAMES)]]
    lists = mtplug.Translator.load(model).nbest(lines, n=1)
    words = [f"in UNK{word}" for pair in NAMES for word in pair]
    repaired = mtplug.OovRepairer(model, prefix="UNK").repair(words)
    return [[[one.text, one.score] for (one,) in lists], repaired]


def results_of(model):
    """What a model gives, as JSON holds it. The start of its folder's name tells its kind."""
    results = {
        "aligner": aligner_results,
        "checkpoint": checkpoint_results,
        "miner": miner_results,
        "transliterator": transliterator_results,
        "discriminative": transliterator_results,
        "identifier": identifier_results,
        "translator": translator_results,
        **make_later_kinds.RESULTS,
    }[model.name.partition("-")[0]](model)
    return json.loads(json.dumps(results))


def main(folder):
    if (folder / "results.json").exists():
        sys.exit(f"{folder} has its results already, and they must never change")
    if not folder.exists():
        with tempfile.TemporaryDirectory() as scratch:  # A failed run must leave no models.
            train(Path(scratch))
            shutil.copytree(scratch, folder)
        folder.chmod(0o755)
    models = sorted(path for path in folder.iterdir() if path.is_dir())
    rows = (f'"{m.name}": {json.dumps(results_of(m), ensure_ascii=False)}' for m in models)
    (folder / "results.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", "utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
