import pytest

import mtplug
from mtplug.transliteration.inputs.notation import Notation

CASED = ["SAma\tशाम", "sAma\tसाम", "TAla\tटाल", "tAla\tताल", "kAma\tकाम", "kama\tकम", "mala\tमल"]
PHONES = [
    *("OVER OW1 V ER0", "AWE AA1", "OVERALL OW1 V ER0 AO2 L", "ALL AO1 L", "LAW L AO1"),
    *("LOVER L AH1 V ER0", "ROVER R OW1 V ER0", "WALL W AO1 L"),
]


def best(model, *words):
    return [found[0].text for found in model.transliterate(list(words))]


def test_case_is_kept_on_request_and_otherwise_warned_of(tmp_path, caplog):
    mtplug.train_transliterator(CASED, keep_case=True, dictionary=[("Ta", "ट")]).save(tmp_path)
    model = mtplug.Transliterator.load(tmp_path)
    # Training never saw a capital K.
    assert best(model, "kAma", "kama", "Kama", "Ta") == ["काम", "कम", "कम", "ट"]
    back = mtplug.train_transliterator(CASED, columns="2,1", keep_case=True, lexicon=["TAla"])
    assert best(back, "टाल", "ताल") == ["TAla", "tAla"]
    assert "--keep-case" not in caplog.text
    assert len(set(best(mtplug.train_transliterator(CASED), "kAma", "kama"))) == 1
    assert caplog.text.count("--keep-case") == 1


def test_scores_can_count_case():
    gold, found = [("काम", "kAma")], [("काम", "kama")]
    assert mtplug.evaluate_words(gold, found).top_1 == 100
    assert mtplug.evaluate_words(gold, found, keep_case=True).top_1 == 0


@pytest.mark.parametrize("method", ["ngram", "discriminative"])
def test_phones_stay_whole(method, tmp_path):
    mtplug.train_transliterator(PHONES, method=method).save(tmp_path)
    model = mtplug.Transliterator.load(tmp_path)
    assert best(model, "rover") == ["R OW1 V ER0"]
    (found,) = model.transliterate(["overlaw"], n=10)
    known = {phone for line in PHONES for phone in line.split()[1:]}
    assert {phone for one in found for phone in one.text.split(" ")} <= known


def test_phones_can_be_the_source():
    model = mtplug.train_transliterator(PHONES, columns="2,1")
    assert best(model, "R OW1  V ER0") == ["rover"]
    assert model.score([("R OW1 V ER0", "rover")])[0][0] > -100


@pytest.mark.parametrize("name", ["Ronald McDonald", "Li Xiao Ming", "राम लाल जी", "山田 太郎"])
def test_names_are_plain(name):
    assert Notation.learn([(name, "Rao")] * 20, keep_case=False).is_plain
