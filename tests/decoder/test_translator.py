import random
import unicodedata
from dataclasses import replace

import pytest
import regex
from support import EXAMPLES, SAVED_MODELS, lines_of

from mtplug import ModelError
from mtplug._facade import Facade, unwrap
from mtplug.decoder import pipeline as module
from mtplug.decoder.pipeline import TranslationPipeline
from mtplug.decoder.search import lattices
from mtplug.decoder.train import train_translator
from mtplug.decoder.translator import Translator
from mtplug.mining.miner import Miner
from mtplug.ngram.arpa import train_lm
from mtplug.transliteration.transliterator import Transliterator
from mtplug.ttt.training import train_identifier

HINDI, URDU = lines_of(EXAMPLES / "parallel.hi"), lines_of(EXAMPLES / "parallel.ur")
# None of these is in the training text.
IN_CONTEXT = {
    "कवि ने एक शेर सुनाया।": "شاعر نے ایک شعر سنایا۔",
    "जंगल में शेर आया।": "جنگل میں شیر آیا۔",
    "मुझे शांति मिली।": "مجھے سکون ملا۔",
    "शांति देवी कल आई।": "شانتی دیوی کل آئی۔",
}
CHOICES = ["شعر", "شیر", "سکون", "شانتی"]


def test_context_picks_the_spelling_and_whether_to_translate(translator):
    assert translator.translate(IN_CONTEXT) == list(IN_CONTEXT.values())


@pytest.mark.parametrize("channel", ["conditional", "joint"])
def test_so_it_does_word_by_word_in_the_thesis_recipe(translator, channel):
    transliterator = unwrap(translator).models.transliterator
    thesis = train_translator(
        HINDI, URDU, recipe="thesis", channel=channel, transliterator=transliterator
    )
    assert not any(" " in source for source in unwrap(thesis).models.table.sources)
    assert unwrap(thesis).models.lm.order == 5
    for line, word in zip(thesis.translate(IN_CONTEXT), CHOICES, strict=True):
        assert word in line.split()


def test_a_known_word_is_transliterated_where_only_that_fits(translator):
    """The table knows शांति only as سکون; the name is in the monolingual text alone."""
    sources, targets = zip(
        *[p for p in zip(HINDI, URDU, strict=True) if "شانتی" not in p[1]], strict=True
    )
    mono = [
        f"{start} شانتی دیوی {end}" for start in ("", "کل", "اور") for end in ("نے", "آئی", "کو")
    ]
    transliterator = unwrap(translator).models.transliterator
    trained = train_translator(
        sources, targets, mono=mono, transliterator=transliterator, builtin=False
    )
    lines = ["शांति देवी आई", "मुझे शांति मिली"]
    assert trained.translate(lines) == ["شانتی دیوی آئی", "مجھے سکون ملا"]
    assert trained.translate(lines, translit="oov")[0].startswith("سکون")


def test_without_transliteration_unknown_words_keep_their_bytes(translator):
    line = "राम \u095bंजीबार में रहता है।"
    assert translator.translate([line], translit="none") == ["رام \u095bंजीबार میں رہتا ہے۔"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", ""),
        ("आप कैसे हैं ?", "آپ کیسے ہیں؟"),
        ("राम,मोहन और सीता |", "رام، موہن اور سیتا۔"),
        ("बहुत-बहुत धन्यवाद.", "بہت بہت شکریہ۔"),
        ("वर्ष २०२० में 3.5% और 1,000 km/h", "سال 2020 میں 3.5% اور 1,000 km/h"),
        ('<a href="x y">राम</a> का (नाम)', '<a href="x y">رام</a> کا (نام)'),
        ("https://a.org/b?c=1,2 पर COVID-19 है", "https://a.org/b?c=1,2 پر COVID-19 ہے"),
        ("राम\tनाम", "رام\tنام"),
        ("  राम का x != y", "  رام کا x != y"),
        ("| नाम | काम |", "| نام | کام |"),
        ("पुन: कहा: दु:ख", "دوبارہ کہا: دکھ"),
        ("राम\x1fनाम\x0cकाम", "رام\x1fنام کام"),
        ("श्री.राम", "شری رام"),
        ("Hello, world. Why?", "Hello, world. Why?"),
        ("पी.एम. का नाम {name} है", "پی ایم کا نام {name} ہے"),
    ],
)
def test_finished_text(builtin, line, expected):
    assert builtin.translate([line]) == [expected]


def test_no_devanagari_is_left_whatever_comes(either):
    rng = random.Random(0)
    alphabet = [*map(chr, range(0x900, 0x980)), *"    a1,.-\u200d"]
    lines = ["".join(rng.choices(alphabet, k=rng.randint(1, 30))) for _ in range(300)]
    found = either.translate([*lines, "क" * 100, "राम " * 3000])
    assert len(found) == 302
    assert [line for line in found if regex.search("[\u0900-\u097f]", line)] == []
    assert found[-1].split() == ["رام"] * 3000


@pytest.fixture(params=["translator", "builtin"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("2019में", "2019 میں"),
        ("२०१९में 50%में ₹5में", "2019 میں 50% میں ₹5 میں"),
        ("राम5 राम₹5 राम-5", "رام 5 رام ₹5 رام-5"),
        ("राम आया।राम आया.राम", "رام آیا۔ رام آیا۔ رام"),
        (
            "😀 राम😀 👨\u200d👩\u200d👧 € ™ ½ \x00 राम\x07",
            "😀 رام😀 👨\u200d👩\u200d👧 € ™ ½ \x00 رام\x07",
        ),
    ],
)
def test_numbers_and_stops_get_their_space_and_symbols_stay(either, line, expected):
    assert either.translate([line]) == [expected]


def test_an_ordinal_keeps_its_ending(builtin, translator):
    assert builtin.translate(["5वीं 10वां 4था 2019था"]) == ["5ویں 10واں 4تھا 2019 تھا"]
    assert translator.translate(["5वीं 5ज़ंजीबार"], translit="none") == ["5वीं 5 ज़ंजीबार"]


def test_unseen_words_each_come_out_in_urdu_letters(either):
    words = ["झुमरीतलैया", "ढ्ढख्खो", "ङञळ", "ॹॻॼ", "ऑस्ट्रेलियाई", "गढ़वइए", "छछूँदरहट"]
    for line in either.translate([*words, " ".join(words)]):
        assert regex.fullmatch(r"[\p{Arabic} ]+", line)
        assert not regex.search("[\u0647\u064a\u0643ء]", line)
    assert len(line.split()) >= len(words)


def test_a_sign_with_no_spelling_is_named_once(either, caplog):
    assert either.translate(["राम ꣹", "꣸ ꣹"]) == ["رام", ""]
    assert (caplog.text.count("U+A8F9"), caplog.text.count("U+A8F8")) == (1, 1)


def test_only_text_with_no_source_word_gets_a_warning(either, caplog):
    either.translate(["Hello", "किंतु ज़रूर, ॐ ५ ।", ""])
    assert not caplog.text
    assert either.translate(["یہ اردو ہے"]) == ["یہ اردو ہے"]
    assert "no word in Devanagari script" in caplog.text


def test_unicode_forms_make_no_difference(translator):
    line = "उसने \u095eोन \u0959रीदा।"
    variants = [line, unicodedata.normalize("NFD", line), line.replace("ने", "ने\u200d")]
    assert set(translator.translate(variants)) == {"اس نے فون خریدا۔"}


def test_the_glossary_wins_and_context_picks_among_its_entries(translator):
    glossary = [("भारत", "ہندوستان"), ("बड़ा देश", "Big Land"), ("linux", "لینکس")]
    glossary += [("बाघ", "شعر"), ("बाघ", "شیر")]
    lines = ["भारत एक बड़ा देश है।", "Linux पर", "जंगल में बाघ रहता है।"]
    expected = ["ہندوستان ایک Big Land ہے۔", "لینکس پر", "جنگل میں شیر رہتا ہے۔"]
    assert translator.translate(lines, glossary=glossary) == expected


def test_foreign_words_are_translated_only_on_request(translator):
    sources, targets = [*HINDI, *["यह bus है", "bus आई"]], [*URDU, *["یہ بس ہے", "بس آئی"]]
    trained = train_translator(
        sources, targets, transliterator=unwrap(translator).models.transliterator
    )
    assert trained.translate(["bus और taxi"]) == ["bus اور taxi"]
    assert trained.translate(["bus और taxi"], translate_foreign=True) == ["بس اور taxi"]


def test_nbest_lists_are_distinct_sorted_and_add_up(translator):
    lines = [*IN_CONTEXT, ""]
    for found, best in zip(
        translator.nbest(lines, n=5, beam=50), translator.translate(lines), strict=True
    ):
        assert found[0].text == best
        assert len({one.text for one in found}) == len(found) >= 1 + bool(best)
        assert [one.score for one in found] == sorted((one.score for one in found), reverse=True)
        for one in found:
            weights = unwrap(translator).settings.weights
            assert one.score == pytest.approx(sum(weights[k] * v for k, v in one.features.items()))


def test_an_explanation_scores_each_option_as_the_nbest_list_does(translator):
    line = "जंगल का शेर आया।"
    ((text, words),), (listed,) = translator.explain([line]), translator.nbest([line], beam=1000)
    assert [word for word, _ in words][:4] == ["जंगल", "का", "शेर", "आया"]
    choices = words[2][1]
    assert "شیر" in choices[0].text
    assert (text, choices[0].score) == (listed[0].text, pytest.approx(listed[0].score))
    loser = next(choice for choice in choices if choice.text == "شعر")
    other = next(one for one in listed if one.text == text.replace("شیر", "شعر"))
    assert loser.score == pytest.approx(other.score, abs=1e-4)


def test_batches_threads_and_clearing_the_cache_change_nothing(translator, monkeypatch):
    lines = [" ".join(reversed(line.split())) + " नागपुर" for line in HINDI]
    expected = translator.nbest(lines, n=2, threads=1)
    monkeypatch.setattr(module, "_BATCH_CHARACTERS", 100)
    monkeypatch.setattr(lattices, "_MAX_CACHED", 40)
    assert translator.nbest(lines, n=2, threads=3) == expected


def test_a_saved_model_is_the_same_and_serves_other_commands(translator, tmp_path):
    translator.save(tmp_path / "first")
    Translator.load(tmp_path / "first").save(tmp_path / "model")
    assert Translator.load(tmp_path / "model").nbest(IN_CONTEXT) == translator.nbest(IN_CONTEXT)
    assert Transliterator.load(tmp_path / "model").transliterate(["राम"])[0][0].text == "رام"
    assert Miner.load(tmp_path / "model").prior > 0.5
    next((tmp_path / "model").glob("lm.*")).write_bytes(b"")
    with pytest.raises(ModelError, match="damaged"):
        Translator.load(tmp_path / "model")


def test_a_model_of_the_first_format_still_opens():
    saved = Translator.load(SAVED_MODELS / "v1" / "translator")
    assert saved.translate(IN_CONTEXT) == list(IN_CONTEXT.values())


def test_a_users_language_model_decides_and_is_stored(translator, tmp_path):
    train_lm(["جنگل میں شعر آیا ۔"] * 3 + ["شیر"], tmp_path / "lm.arpa")
    transliterator = unwrap(translator).models.transliterator
    options = {"lm": tmp_path / "lm.arpa", "transliterator": transliterator, "max_phrase_length": 1}
    train_translator(HINDI, URDU, **options).save(tmp_path / "model")
    (tmp_path / "lm.arpa").unlink()
    assert Translator.load(tmp_path / "model").translate(["जंगल में शेर आया।"]) == ["جنگل میں شعر آیا۔"]


def test_the_identifier_sways_the_choice(translator):
    class Sure:
        def term_probabilities(self, sentences):
            return [[1.0] * len(words) for words in sentences]

    settings = replace(
        unwrap(translator).settings, weights={**unwrap(translator).settings.weights, "term": 30}
    )
    swayed = Translator(
        TranslationPipeline(replace(unwrap(translator).models, identifier=Facade(Sure())), settings)
    )
    ((best,), _) = swayed.nbest(["मुझे शांति मिली", ""], n=1)
    assert "شانتی" in best.text
    assert best.features["term"] == 3


def test_an_identifier_is_stored_only_with_a_weight(translator, tmp_path):
    identifier = train_identifier(HINDI, URDU)
    transliterator = unwrap(translator).models.transliterator
    options = {"identifier": identifier, "transliterator": transliterator, "dev": (HINDI, URDU)}
    assert (
        unwrap(train_translator(HINDI, URDU, **options)).models.identifier is None
    )  # No room to gain.
    settings = replace(
        unwrap(translator).settings, weights={**unwrap(translator).settings.weights, "term": 1}
    )
    swayed = Translator(
        TranslationPipeline(replace(unwrap(translator).models, identifier=identifier), settings)
    )
    swayed.save(tmp_path / "model")
    lines = [*IN_CONTEXT, "", "<b>\t5"]
    found = Translator.load(tmp_path / "model").nbest(lines)
    assert found == swayed.nbest(lines)
    assert any(one.features["term"] for listed in found for one in listed)
