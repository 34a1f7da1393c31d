"""The built-in model from Urdu to Hindi. All the sentences are model-written."""

import json

import pytest
import sacrebleu
from support import DATA, lines_of, needs_data, run

from mtplug import Translator, Transliterator, UsageError

SENTENCES = {
    "وزیر اعظم نے کہا کہ ملک میں امن ہے۔": "प्रधानमंत्री ने कहा कि देश में शांति है।",
    "آپ کا نام کیا ہے؟": "आपका नाम क्या है?",
    "اس نے کام کیا ہے۔": "उसने काम किया है।",
    "میں گھر میں ہوں۔": "मैं घर में हूँ।",
    "اس نے اپنا سفر شروع کیا۔": "उसने अपनी यात्रा शुरू की।",
    "کیا آپ کل آئیں گے؟": "क्या आप कल आएंगे?",
    "بچوں کے والدین نے مسائل پر بات کی۔": "बच्चों के माता-पिता ने समस्याओं पर बात की।",
    "یہ سب سے بڑا منصوبہ ہے-": "यह सबसे बड़ी योजना है।",
    "وزیراعظم ابھی تک وہاں کام کررہے ہیں۔": "प्रधानमंत्री अभी तक वहाँ काम कर रहे हैं।",
    "میں کل دہلی گیا۔": "मैं कल दिल्ली गया।",
    "میں نے کہا کہ میں کل آؤں گا۔": "मैंने कहा कि मैं कल आऊँगा।",
}


@pytest.fixture(scope="module")
def to_hindi():
    return Translator.builtin(to="hi")


def test_words_are_translated_joined_and_made_to_agree(to_hindi):
    assert to_hindi.translate(list(SENTENCES)) == list(SENTENCES.values())


def test_vowels_come_from_the_word_list_unless_they_are_marked():
    words = {"کتاب": "किताब", "دنیا": "दुनिया", "اُس": "उस", "اِس": "इस", "پتھر": "पत्थर"}
    found = Transliterator.builtin(to="hi").transliterate(words)
    assert [candidates[0].text for candidates in found] == list(words.values())


def test_verse_keeps_its_words_its_dots_and_its_izafat(to_hindi, builtin):
    urdu, hindi = "غمِ دل و جاں اے فیضؔ", "ग़म-ए-दिल-ओ-जाँ ए 'फ़ैज़'"
    assert to_hindi.translate([urdu, "شب فراق"], script_only=True) == [hindi, "शब-ए-फ़िराक़"]
    assert builtin.translate(["'फ़ैज़' की बात"], script_only=True) == ["فیضؔ کی بات"]


def test_the_glossary_keeps_its_own_letters(to_hindi):
    glossary = [("قلم", "क़लम")]
    assert to_hindi.translate(["قلم اور قانون"], glossary=glossary) == ["क़लम और कानून"]


def test_only_the_prose_of_a_document_changes(to_hindi):
    text = json.dumps({"کتاب": "{name} کے %d گھر <b>یہاں</b> ہیں۔", "n": 2}, ensure_ascii=False)
    (translated,) = to_hindi.translate([text], input_format="json")
    assert json.loads(translated) == {"کتاب": "{name} के %d घर <b>यहाँ</b> हैं।", "n": 2}


def test_a_saved_copy_gives_the_same_results(to_hindi, tmp_path):
    lines = [*SENTENCES, "اُس دلِ ناداں کو ژوبلستان"]
    to_hindi.save(tmp_path / "model")
    saved = Translator.load(tmp_path / "model")
    for script_only in (False, True):
        expected = to_hindi.translate(lines, script_only=script_only)
        assert saved.translate(lines, script_only=script_only) == expected


def test_text_in_the_other_script_gets_the_option_that_fits(to_hindi, builtin, caplog):
    assert to_hindi.translate(["घर"]) == ["घर"]
    assert "--to ur" in caplog.text
    assert builtin.translate(["گھر"]) == ["گھر"]
    assert "--to hi" in caplog.text
    with pytest.raises(UsageError, match="ur or hi"):
        Translator.builtin(to="hindi")


def test_the_command_converts_subtitles():
    cue = "1\n00:00:01,000 --> 00:00:02,000\n<i>{}</i>\n"
    options = ["--to", "hi", "--script-only", "--input-format", "srt"]
    done = run("translate", *options, stdin=cue.format("عشق کی بات"))
    assert done.stdout == cue.format("इश्क़ की बात")
    assert "--model" in run("translate", "--to", "hi", "--model", "any", status=2).stderr


@needs_data
def test_it_scores_well_on_the_development_set(to_hindi):
    lines = to_hindi.translate(DATA / "hi-ur" / "dev.ur")
    assert sacrebleu.corpus_bleu(lines, [lines_of(DATA / "hi-ur" / "dev.hi")]).score > 48
