"""Damaged input gets a result or an MtplugError, never another exception.

Set MTPLUG_FUZZ_ROUNDS for a longer run.
"""

import contextlib
import gzip
import json
import math
import os
import random
import shutil

import pytest
from support import SAVED_MODELS

import mtplug
from mtplug.text.corpora.parallel import read_parallel

N_ROUNDS = int(os.environ.get("MTPLUG_FUZZ_ROUNDS", "25"))
MODELS = SAVED_MODELS / "v1"
PIECES = [
    *(text.encode() for text in "\n\r\t \"',;-?#=|\0\x0c\x85\u2028\u200d\ufeff\u093c\u0654ﷺİ😀"),
    *(b"|||", b"\r\n", b"\n\n", b"\xff", b"\xe0\xa4", b"-1", b"nan", b"1e999", b"9" * 30, b"({"),
    *(b"&#0;", b"&x;", b"<seg>", b"</tu>", b"<![CDATA[", b"\\ud800", b"[", b"}"),
    *(b"<unk>", b"</s>", b"a" * 70, "क".encode() * 70),
]
BITEXT = "Priya met Rahul . ||| प्रिया राहुल से मिली ।\nDelhi is big ||| दिल्ली बड़ी है\n"
PAIRS = 'source,target\nPriya,प्रिया\n"New Delhi",नई दिल्ली\nRahul,राहुल\n'
HINDI = "प्रिया ने 2019 में <b>Delhi</b> देखी।\nशेर आया, और गया?\n"
LINKS = "0-0 1-3 2-1\n0-0 2?1\n"
CONLLU = "# text\n1-2\tप्रिया\t_\t_\t_\t_\t_\t_\t_\t_\n" + "".join(
    f"{number}\t{word}\t_\tNOUN\t_\t_\t_\t_\t_\tTTT={mark}\n"
    for number, word, mark in ((1, "लंदन", "Yes"), (2, "गई", "No"))
)
A3 = (
    "# Sentence pair (1) source length 2 target length 2 alignment score : 0.1\n"
    "x y\nNULL ({ }) a ({ 2 }) b ({ 1 })\n"
)
VCB, T_TABLE = "2 priya 3\n3 प्रिया 1\n", "0 2 0.5\n2 2 0.25\n2 3 0.75\n"


def interpolate(table=None, vocabulary=None):
    return mtplug.interpolate(
        table or T_TABLE.splitlines(),
        model=MODELS / "miner",
        source_vocabulary=vocabulary or VCB.splitlines(),
        target_vocabulary=VCB.splitlines(),
    )


def aligned(alignments):
    return [p for one in alignments for p in one.probabilities]


def spelled(model, words):
    return [c.probability for best in model.transliterate(words, n=3) for c in best]


def translated(model, text):
    return [one.score for best in model.nbest(text, n=2) for one in best]


def identified(model, text):
    return [p for sentence in model.probabilities(text) for p in sentence]


def mined(pairs, model):
    return [pair.probability for pair in mtplug.mine(pairs, model=model).all()]


# Each reads a file and gives what came of it. Floats among that must be finite.
READERS = {
    "training text": (BITEXT, lambda path, _: aligned(mtplug.align(path, translit=True))),
    "new text": (BITEXT, lambda path, models: aligned(models["aligner"].align(path))),
    "pairs to mine": (PAIRS, lambda path, models: mined(path, models["miner"])),
    "training pairs": (PAIRS, lambda path, _: spelled(mtplug.train_transliterator(path), ["ra"])),
    "words": ("priya\nप्रिया\n", lambda path, models: spelled(models["transliterator"], path)),
    "raw text": (HINDI, lambda path, models: translated(models["translator"], path)),
    "glossary": (
        PAIRS,
        lambda path, models: models["translator"].translate(["राहुल"], glossary=path),
    ),
    "system output": (HINDI, lambda path, models: models["oov"].repair(path)),
    "text for a language model": (HINDI, lambda path, _: [mtplug.train_lm(path, f"{path}.arpa")]),
    "links": (LINKS, lambda path, _: mtplug.symmetrize(path, path)),
    "gold links": (LINKS, lambda path, _: [mtplug.evaluate_links(path, path).f1]),
    "gold words": (PAIRS, lambda path, _: [str(mtplug.evaluate_words(path, path))]),
    "CoNLL-U": (CONLLU, lambda path, models: identified(models["identifier"], path)),
    "gold tags": (CONLLU, lambda path, _: [mtplug.evaluate_tags(path, path).f1]),
    "A3": (A3, lambda path, _: mtplug.read_giza_links(path)),
    "t-table": (
        T_TABLE,
        lambda path, _: [float(row.split()[2]) for row in interpolate(table=path)],
    ),
    "vcb": (VCB, lambda path, _: [float(row.split()[2]) for row in interpolate(vocabulary=path)]),
}
CORPORA = {
    "TMX": '<?xml version="1.0" encoding="UTF-8"?>\n<tmx><header srclang="en"/><body><tu>'
    '<tuv xml:lang="en"><seg>a <ph>x</ph>&amp; b</seg></tuv>\n'
    '<tuv xml:lang="hi-IN"><seg>शेर</seg></tuv></tu></body></tmx>',
    "CSV": 'sep=;\nid;en;hi\n1;"a ""b""\nc d";शेर आया था\n2;e f g;वह गया था\n',
    "TSV": "1\ta b c\tशेर आया था\t0.9\n2\te f g\tवह गया था\t0.8\n",
    "JSON": '{"id": 1, "translation": {"en": ["a", "."], "hi": "\\u0936 आया।"}}\n' * 2,
}
READERS |= {
    f"{name} corpus": (
        sample,
        lambda path, models: [*read_parallel(path), *mined(path, models["miner"])],
    )
    for name, sample in CORPORA.items()
}
READERS |= {
    "numbered lines": (
        "1\ta b\n2\tc\n",
        lambda path, _: read_parallel(*[mtplug.TextFile(path, skip_line_numbers=True)] * 2),
    ),
    "rows of links": ("1 1 1 S\n2 2 1 P 0.5\n", READERS["gold links"][1]),
    "JSON pairs": ('{"id": "a1", "en": "ra", "hi": "रा"}\n' * 2, READERS["training pairs"][1]),
    "pronunciations": (";;; a\nRAR(2) R AA1 R\nARA 0.5 AA1 R AA1\n", READERS["training pairs"][1]),
}
DOCUMENTS = {
    "json": '{"a": ["{n, plural, other {# शेर}}", "\\u0936"]}',
    "csv": 'id;text\n1;"शेर, आया"\n',
    "po": 'msgid "a"\nmsgstr "शेर"\n"आया %s"\n',
    "vtt": "WEBVTT\n\n00:01.000 --> 00:02.000\n<i>शेर</i>\n",
    "markdown": "- [शेर](a) `b`\n  आया\n",
    "xml": '<?xml version="1.0" encoding="utf-8"?><a title="शेर">शेर <b>आया</b></a>',
}
READERS |= {
    f"{name} document": (
        sample,
        lambda path, models, name=name: [
            *models["translator"].translate(path, input_format=name),
            *models["oov"].score(path, input_format=name).words,
        ],
    )
    for name, sample in DOCUMENTS.items()
}
USES = {
    "aligner": lambda path: aligned(mtplug.Aligner.load(path).align(BITEXT.splitlines())),
    "miner": lambda path: mined(PAIRS.splitlines(), path),
    "transliterator": lambda path: spelled(mtplug.Transliterator.load(path), ["priya", "राहुल"]),
    "discriminative": lambda path: spelled(mtplug.Transliterator.load(path), ["priya", "राहुल"]),
    "translator": lambda path: translated(mtplug.Translator.load(path), HINDI.splitlines()),
    "identifier": lambda path: identified(mtplug.Identifier.load(path), HINDI.splitlines()),
}


@pytest.fixture(scope="module")
def models():
    return {
        "aligner": mtplug.Aligner.load(MODELS / "aligner"),
        "miner": mtplug.Miner.load(MODELS / "miner"),
        "transliterator": mtplug.Transliterator.load(MODELS / "transliterator"),
        "translator": mtplug.Translator.load(MODELS / "translator"),
        "identifier": mtplug.Identifier.load(MODELS / "identifier"),
        "oov": mtplug.OovRepairer(MODELS / "translator"),
    }


def damaged(data, generator):
    for _ in range(generator.randint(1, 4)):
        at = generator.randrange(len(data) + 1)
        if generator.random() < 0.9:  # Mostly between characters, to get past the decoder.
            at = len(data[:at].decode(errors="ignore").encode())
        data = (
            data[:at]
            + generator.choice([b"", *PIECES])
            + data[at + generator.choice([0, 0, 3, 12]) :]
        )
    return gzip.compress(data)[: generator.randrange(300)] if generator.random() < 0.05 else data


def assert_finite(results):
    assert all(math.isfinite(result) for result in list(results) if isinstance(result, float))


@pytest.mark.parametrize("name", READERS)
def test_readers(name, models, tmp_path):
    (sample, read), generator, path = READERS[name], random.Random(name), tmp_path / "input"
    path.write_bytes(sample.encode())
    assert list(read(path, models))
    for _ in range(N_ROUNDS):
        path.write_bytes(damaged(sample.encode(), generator))
        with contextlib.suppress(mtplug.MtplugError):
            assert_finite(read(path, models))


def places(node):
    """Every (container, key) of a JSON value."""
    if isinstance(node, dict | list):
        for key in list(node) if isinstance(node, dict) else range(min(len(node), 2)):
            yield node, key
            yield from places(node[key])


@pytest.mark.parametrize("name", USES)
def test_model_manifests(name, tmp_path):
    folder, generator = shutil.copytree(MODELS / name, tmp_path / name), random.Random(name)
    whole, files = (folder / "manifest.json").read_bytes(), sorted(f.name for f in folder.iterdir())
    assert USES[name](folder)
    for _ in range(N_ROUNDS):
        manifest = json.loads(whole)
        container, key = generator.choice(list(places(manifest)))
        container[key] = generator.choice(
            [None, -1, 0, 7, 10**9, math.nan, "", "x", [], {}, generator.choice(files)]
        )
        (folder / "manifest.json").write_text(json.dumps(manifest))
        with contextlib.suppress(mtplug.MtplugError):
            assert_finite(USES[name](folder))
