import pytest
from support import EXAMPLES, lines_of

from mtplug import InputError, UsageError, train_identifier, train_lm, train_transliterator
from mtplug._facade import unwrap
from mtplug.decoder.train import train_translator
from mtplug.decoder.translator import Translator
from mtplug.oov.repairer import OovRepairer

HINDI, URDU = lines_of(EXAMPLES / "parallel.hi"), lines_of(EXAMPLES / "parallel.ur")


@pytest.fixture
def transliterator(translator):
    return unwrap(translator).models.transliterator


def test_with_nothing_to_mine_the_job_goes_on(caplog):
    trained = train_translator(["uno dos", "dos tres", "uno"], ["one two", "two three", "one"])
    assert "no transliterations" in caplog.text
    assert trained.translate(["  dos uno cuatro"]) == ["  two one cuatro"]


def test_four_sentences_make_a_model_that_is_the_same_when_reloaded(tmp_path):
    trained = train_translator(HINDI[:4], URDU[:4], builtin=False)
    lines = [HINDI[0], "नागपुर", "5राम"]
    assert trained.translate(lines) == [URDU[0], "ناگپر", "5 رام"]
    trained.save(tmp_path / "model")
    assert Translator.load(tmp_path / "model").nbest(lines) == trained.nbest(lines)


def test_the_training_texts_bad_typing_stays_out_of_the_output(transliterator, tmp_path):
    typed = [
        ("वह 2019 में आया।", "وہ 2019ءمیں آیا."),
        ("वह 1947में आया।", "وہ 1947ء میں آیا."),
        ("हरी गाड़ी", "هري گاڑي"),
        ("चाबी खोई", "چابی کھوءی"),
        ("घंटी", "گهنٹی"),
    ]
    sources, targets = zip(*typed * 3, strict=True)
    options = {
        "mono": ["گھنٹی", "وہ گھنٹی", "یہ گھنٹی", "دو گھنٹی"],
        "transliterator": transliterator,
        "builtin": False,
    }
    trained = train_translator([*HINDI, *sources], [*URDU, *targets], **options)
    lines = ["वह 1947में आया।", "वह घर में आया।", "हरी गाड़ी", "चाबी खोई", "घंटी"]
    expected = ["وہ 1947ء میں آیا۔", "وہ گھر میں آیا۔", "ہری گاڑی", "چابی کھوئی", "گھنٹی"]
    assert trained.translate(lines) == expected
    trained.save(tmp_path / "model")
    assert OovRepairer(tmp_path / "model").repair(["हरी 😀 ₹5 \x07"]) == ["ہری 😀 ₹5 \x07"]


def test_no_spelling_is_partly_latin():
    pairs = [("मान", "مان"), ("नाम", "نام"), ("राम", "رام"), ("मार", "مار"), ("मदार", "مدار")]
    transliterator = train_transliterator([*pairs, ("दद", "dd")])
    assert train_translator(HINDI, URDU, transliterator=transliterator).translate(["ददरा"]) == [
        "ددرا"
    ]
    assert OovRepairer(transliterator).repair(["ददरा"]) == ["ددرا"]


def test_inputs_of_another_language_are_named(transliterator, tmp_path, caplog):
    train_lm(["one two three"], tmp_path / "lm.arpa")
    others = {"mono": URDU, "dev": (HINDI[:2], URDU[:2]), "lm": tmp_path / "lm.arpa"}
    train_translator(URDU[:9], HINDI[:9], transliterator=transliterator, **others)
    for cause in ("dev is the source", "mono is text", "knows next to no", "reads Devanagari"):
        assert cause in caplog.text


@pytest.mark.parametrize(
    "options", [{"tune": "ter"}, {"recipe": "x"}, {"dev": ("dev.hi",)}, {"max_phrase_length": 0}]
)
def test_wrong_settings_are_refused(options):
    with pytest.raises(UsageError):
        train_translator(HINDI, URDU, **options)


@pytest.mark.parametrize("sides", [([], []), (["1"], ["2"]), (HINDI, URDU[1:])])
def test_unusable_text_is_refused(sides):
    with pytest.raises(InputError):
        train_translator(*sides)


def test_text_typed_on_an_arabic_keyboard_throughout_teaches_proper_urdu():
    keyboard = str.maketrans("ہھکی", "ههكي")
    typed = train_translator(HINDI, [line.translate(keyboard) for line in URDU])
    assert "ھ" in "".join(URDU)
    assert typed.translate(HINDI) == train_translator(HINDI, URDU).translate(HINDI)


def test_tuning_is_blamed_for_a_dropped_identifier_only_if_it_ran(transliterator, caplog):
    given = {"identifier": train_identifier(HINDI, URDU), "transliterator": transliterator}
    dev = HINDI[:3], URDU[:3]
    # The second has too little text to hold any out.
    for options, is_tuned in [
        ({"tune": "none", "dev": dev}, False),
        ({}, False),
        ({"dev": dev}, True),
    ]:
        caplog.clear()
        with caplog.at_level("INFO"):
            train_translator(HINDI[:9], URDU[:9], **given, **options)
        assert ("tuning showed no gain" in caplog.text) == is_tuned
        assert ("only tuning can give it a weight" in caplog.text) != is_tuned


def test_a_transliterator_for_another_target_is_named(caplog):
    transliterator = train_transliterator([("राम", "ram"), ("मार", "mar")])
    train_translator(HINDI[:9], URDU[:9], transliterator=transliterator)
    assert "writes Latin script, but the target is in Arabic" in caplog.text
