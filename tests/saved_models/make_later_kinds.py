"""The kinds of model that format 1 did not have. See `make.py`. Its text is model-written."""

from collections import Counter
from unittest import mock

from support import EXAMPLES, lines_of
from unspaced import made_up

import mtplug
from mtplug.lexicon import builtin

UNSPACED = made_up("Chinese")[:2]
CASED = [("kAma", "काम"), ("kama", "कम"), ("nAma", "नाम"), ("nama", "नम"), ("mAna", "मान")]
PHONES = ["NAME N EY1 M", "MAIN M EY1 N", "KNEE N IY1", "MEAN M IY1 N", "ME M IY1"]
HINDI = [
    "उसने अपनी यात्रा शुरू की।",
    "कवि ने एक शेर सुनाया।",
    "मेरी किताब मार्टिना के पास है।",
]
N_PARALLEL_LINES = 40


def train(folder, texts):
    gold = EXAMPLES / "corpus.gold"
    mtplug.align(*texts, translit=True, gold=gold).aligner.save(folder / "aligner-gold")
    entries = [("doctor", "डॉक्टर", 2.0), ("went from", "से गया", 1.0)]
    mtplug.align(*texts, dictionary=entries).aligner.save(folder / "aligner-dictionary")
    mtplug.align(*UNSPACED, raw=True, translit=True).aligner.save(folder / "unspaced-aligner")
    mtplug.mine(*UNSPACED).miner.save(folder / "unspaced-miner")
    mtplug.train_transliterator(CASED, keep_case=True).save(folder / "letters-cased")
    mtplug.train_transliterator(PHONES).save(folder / "letters-phones")
    _train_urdu(folder)


def _train_urdu(folder):
    """These models hold the lexicon and wordfreq's list, so both are cut down to the example."""
    hindi, urdu = (lines_of(EXAMPLES / f"parallel.{x}")[:N_PARALLEL_LINES] for x in ("hi", "ur"))
    counts = Counter(" ".join(urdu).split())
    shares = {word: count / counts.total() for word, count in counts.items()}
    words, all_lines = {"करना", *" ".join(hindi + HINDI).split()}, builtin.data_lines

    def some_lines(package, name):
        is_cut = name.endswith((".lexicon.tsv", ".verse.tsv", ".cues.tsv"))
        lines = all_lines(package, name)
        return [line for line in lines if not is_cut or line.split("\t")[0] in words]

    with (
        mock.patch("wordfreq.get_frequency_dict", return_value=shares),
        mock.patch.object(builtin, "data_lines", some_lines),
    ):
        mtplug.train_translator(hindi, urdu).save(folder / "urdu-trained")
        mtplug.Translator.builtin().save(folder / "urdu-builtin")


def unspaced_results(model):
    english, chinese = (side[:30] for side in UNSPACED)
    if model.name.endswith("miner"):
        return [pair[:3] for pair in mtplug.mine(english, chinese, model=model)]
    alignments = mtplug.Aligner.load(model).align(english[:8], chinese[:8])
    return [[one.links, one.target_spans, one.score] for one in alignments]


def letters_results(model):
    return mtplug.Transliterator.load(model).transliterate(["nAka", "maka", "MEEN", "NAM"], n=2)


def urdu_results(model):
    lists = mtplug.Translator.load(model).nbest(HINDI, n=1)
    spelled = mtplug.Transliterator.load(model).transliterate(["किताब", "मार्टिना"], n=2)
    return [[[one.text, one.score] for (one,) in lists], spelled]


RESULTS = {"unspaced": unspaced_results, "letters": letters_results, "urdu": urdu_results}
