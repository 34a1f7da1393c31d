import pytest
from support import EXAMPLES, lines_of

from mtplug import Translator, train_translator
from mtplug._facade import unwrap

HINDI, URDU = lines_of(EXAMPLES / "parallel.hi"), lines_of(EXAMPLES / "parallel.ur")
MORE = [
    ("शव मिला।", "پوسٹ ملی۔"),
    *((f"{count} रेल थी", f"{count} ریل تھا") for count in range(3)),
    *((f"{count} के लिए", f"{count} کیلئے") for count in range(30)),
    ("दुरुपयोग बंद करो।", "غلط بند کرو۔"),
    *(
        (f"{who} {verb} संगणक", f"{to} {done} حاسب")
        for who, to in (("वह", "وہ"), ("हम", "ہم"))
        for verb, done in (("आया", "آیا"), ("गया", "گیا"), ("था", "تھا"))
    ),
    *(
        (f"{who} विद्यालय {verb}", f"{to} مدرسہ {done}")
        for who, to in (("वह", "وہ"), ("राम", "رام"), ("मैं", "میں"), ("कौन", "کون"))
        for verb, done in (("आया", "آیا"), ("गया", "گیا"), ("था", "تھا"), ("है", "ہے"))
    ),
]
CASES = {
    "शव मिला।": "لاش ملی۔",  # A wrong link that was seen once.
    "दुरुपयोग": "غلط استعمال",  # Half of a translation, seen once.
    "संगणक": "حاسب",  # What the text says often overrules the lexicon.
    "विद्यालय": "مدرسہ",
    "7 के लिए": "7 کے لیے",  # Its spelling habits do not.
    "उसने अपनी यात्रा शुरू की।": "اس نے اپنا سفر شروع کیا۔",
    "उत्तर कोरिया": "شمالی کوریا",
    "कवि ने एक शेर सुनाया।": "شاعر نے ایک شعر سنایا۔",
    "एफबीआई और यूएसए": "ایف بی آئی اور یو ایس اے",
    "कोवासिक ने गोल किया।": "کوواسک نے گول کیا۔",
    "ईरान की प्रोब": "ایران کی پروب",  # Neither is taken for a form of a short known word.
}


@pytest.fixture(scope="module")
def trained():
    sources, targets = zip(*MORE, strict=True)
    return train_translator([*HINDI, *sources], [*URDU, *targets])


@pytest.mark.parametrize("hindi", CASES)
def test_training_adds_to_what_is_built_in(trained, hindi):
    assert trained.translate([hindi]) == [CASES[hindi]]


def test_another_form_of_a_function_word_is_not_learned_as_its_spelling(trained):
    (spellings,) = unwrap(trained).models.transliterator.transliterate(["थी"], n=5)
    assert dict(spellings).get("تھا", 0) < 0.05


def test_a_saved_model_is_the_same_and_credits_wordfreq(trained, tmp_path):
    trained.save(tmp_path)
    assert Translator.load(tmp_path).nbest(list(CASES)) == trained.nbest(list(CASES))
    (notice,) = tmp_path.glob("*licence*")
    assert "Robyn Speer" in notice.read_text("utf-8")


@pytest.mark.parametrize("options", [{"builtin": False}, {"recipe": "thesis"}])
def test_the_text_alone_is_used_on_request(options, tmp_path):
    alone = train_translator(HINDI[:40], URDU[:40], **options)
    assert unwrap(alone).models.lexicon is None
    alone.save(tmp_path)
    assert not list(tmp_path.glob("*licence*"))


def test_another_language_in_the_same_scripts_gets_no_prior():
    backwards = [" ".join(word[::-1] for word in line.split()) for line in URDU[:20]]
    assert unwrap(train_translator(HINDI[:20], backwards)).models.lexicon is None
