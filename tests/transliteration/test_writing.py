"""Folding must not show in output. The word lists are model-written."""

import random
import unicodedata

import pytest

from mtplug import Transliterator, train_transliterator
from mtplug.text.normalize import normalize
from mtplug.transliteration.writing import Writing

# For each script, Latin syllables and how they are written.
SYLLABLES = {
    "Thai": "kam:คำ nam:น้ำ tha:ทา ri:รี som:สม",
    "Lao": "kam:ຄຳ hno:ໜໍ hmu:ໝູ la:ລາ si:ສີ",
    "Khmer": "khme:ខ្មែ sro:ស្រុ ta:តា ni:នី",
    "Tibetan": "gha:\u0f43 bo:བོ ki:ཀ\u0f73 lu:ལུ",
    "Sinhala": "shri:ශ්\u200dරී lan:ලං ka:කා pra:ප්\u200dර tmu:ත්මු",
    "Malayalam": "van:വൻ kal:കല്\u200d ko:ക\u0d4a mi:മി",
    "Devanagari, composed nukta": "za:\u095bा fi:\u095eी ja:जा ru:रु",
    "Devanagari, separate nukta": "za:ज\u093cा fi:फ\u093cी ja:जा nnu:न\u093cु",
    "Bengali": "ya:\u09dfা ri:\u09dcি ko:কো mu:মু",
    "Persian": "miha:می\u200cها da:دا ru:رو kan:کن",
    "Arabic": "ki:كي ha:ها bu:بو mad:مد",
    "pointed Hebrew": "sha:ש\u05c1\u05b8 lo:לו\u05b9 mi:מ\u05b4 ru:רו\u05bc",
    "Armenian": "yev:և ra:րա ni:նի ko:կո",
    "Georgian": "tbi:თბი li:ლი sa:სა ko:ქო",
    "German": "stras:straß bu:bü los:loss ke:ke",
    "Turkish": "ky:kı si:si ghu:ğu la:la",
    "decomposed Vietnamese": "vie:vie\u0323\u0302 na:na ho:ho\u0300 tu:tu",
    "Hangul": "han:한 gu:구 seo:서 ul:울",
    "decomposed Hangul": unicodedata.normalize("NFD", "han:한 gu:구 seo:서 ul:울"),
    "kana": "ga:ガ pa:パ kyo:キョ ri:リ",
    "half-width kana": "ga:ｶﾞ pa:ﾊﾟ to:ﾄ ri:ﾘ",
}


def made_up_pairs(script):
    syllables = [item.split(":") for item in SYLLABLES[script].split()]
    rng = random.Random(0)
    words = (rng.choices(syllables, k=rng.randint(2, 4)) for _ in range(90))
    return list(dict.fromkeys(tuple(map("".join, zip(*word, strict=True))) for word in words))


def best(model, words):
    return [found[0].text for found in model.transliterate(words, threads=1)]


@pytest.mark.parametrize("script", SYLLABLES)
def test_new_words_are_written_as_the_targets_were(script, tmp_path):
    pairs = made_up_pairs(script)
    train_transliterator(pairs[8:], threads=1).save(tmp_path)
    model = Transliterator.load(tmp_path)
    sources, targets = map(list, zip(*pairs, strict=True))
    assert best(model, sources) == targets
    if "Hangul" not in script and "kana" not in script:  # These make new syllables of known parts.
        lists = model.transliterate(sources[:8], n=10, threads=1)
        written = "".join(text for found in lists for text, _ in found)
        assert set(written) <= set("".join(targets))


def test_the_discriminative_method_writes_them_too():
    pairs = made_up_pairs("Thai")
    model = train_transliterator(pairs[4:], method="discriminative", threads=1)
    assert best(model, [source for source, _ in pairs]) == [target for _, target in pairs]


def test_capitals_of_turkish_and_greek_targets():
    pairs = [("измир", "İzmir"), ("ырмак", "Irmak"), ("ирмик", "İRMİK"), ("кыз", "KIZ")]
    model = train_transliterator(pairs, threads=1)
    assert best(model, [source for source, _ in pairs]) == ["izmir", "ırmak", "irmik", "kız"]
    model = train_transliterator([("sos", "ΣΟΣ"), ("osos", "Οσος"), ("soso", "σοσο")], threads=1)
    assert best(model, ["sos", "osos"]) == ["σος", "οσος"]


def test_one_word_in_any_case_has_one_spelling_and_score():
    model = train_transliterator([("Straße", "штрассе"), ("İstanbul", "стамбул")], threads=1)
    for one, other in [("STRASSE", "Straße"), ("İstanbul", "istanbul")]:
        first, second = model.transliterate([one, other], n=3, threads=1)
        assert first == second
        assert model.score([(one, "стамбул")]) == model.score([(other, "стамбул")])


def test_every_training_word_is_written_back():
    rng = random.Random(1)
    pieces = ["s", "ss", "ß", "a", "ำ", "ค", "ب", "بَ", "ی\u200c", "\u095b", "ज", " a"]
    words = ["".join(rng.choices(pieces, k=rng.randint(1, 6))).strip() for _ in range(300)]
    by_key = {normalize(word): word for word in words if "sß" not in word}
    writing = Writing.learn(by_key.values())
    assert {key: writing.write(key) for key in by_key} == by_key


def test_layout_and_a_stray_point_do_not_spread():
    writing = Writing.learn(["\u200fباب", "بـــار", "کِتاب", "مال"])
    assert [writing.write(word) for word in ("باب", "بار", "کتاب", "کتا")] == [
        *("باب", "بار", "کِتاب", "کتا")
    ]


def test_arabic_heh_is_read_as_the_urdu_letter_that_was_meant():
    pairs = [("بھارت", "भारत"), ("بہار", "बिहार"), ("ٹہل", "टहल"), ("بہت", "बहुत"), ("بھار", "भार")]
    model = train_transliterator(pairs, threads=1)
    assert best(model, ["ب\u0647ارت", "ب\u0647ت", "ب\u0647ارت-2"]) == ["भारत", "बहुत", "भारत-2"]
    assert model.score([("ب\u0647ارت", "भारत")]) == model.score([("بھارت", "भारत")])
