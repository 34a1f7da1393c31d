import math

import pytest
import sacrebleu
from support import DATA, lines_of, needs_data

from mtplug import Translator, Transliterator
from mtplug.transliteration.rules.rewriting import RewritingModel

SPELLINGS = {
    "पत्थर": "پتھر",
    "जाएगा": "جائے گا",
    "लड़कियाँ": "لڑکیاں",
    "दुनिया": "دنیا",
    "मालूम": "معلوم",
    "तस्वीर": "تصویر",
    "दरवाज़ा": "دروازہ",
    "यह": "یہ",
    "झुमरीतलैया": "جھمریتلیا",
}


def test_spellings_by_rule_by_lexicon_and_by_exception():
    found = Transliterator.builtin().transliterate(SPELLINGS)
    assert [candidates[0].text for candidates in found] == list(SPELLINGS.values())


def test_rules_reach_a_listed_word_and_score_a_pair_by_its_cheapest_path():
    rows = ["{V}\tя", "ж(?={V})\tj", "ж\tzh g:1 z:2", "я\ta ya:0.5 _:3"]
    model = RewritingModel(rows, ["zzzj"])
    pool = RewritingModel.from_part(model.to_part()).generate(["жжжжя"], 20)
    costs = dict(zip(pool.texts, -pool.features[:, 0], strict=True))
    assert (pool.texts[0], costs["zhzhzhjya"], costs["zzzj"]) == ("zhzhzhja", 0.5, 9)
    best, second, unrelated = model.log_joints(["жя"] * 3, ["ja", "jya", "q"])
    assert best - second == pytest.approx(0.5)
    assert -math.inf < unrelated < second


def test_formal_words_are_translated_and_names_spelled(builtin):
    lines = ["प्रधानमंत्री ने कहा कि देश में शांति है।", "रमेश की पुस्तकें नागपुर में हैं।"]
    expected = ["وزیر اعظم نے کہا کہ ملک میں امن ہے۔", "رمیش کی کتابیں ناگپور میں ہیں۔"]
    assert builtin.translate(lines) == expected


@needs_data
def test_it_scores_well_on_the_development_set(builtin):
    lines = builtin.translate(DATA / "hi-ur" / "dev.hi")
    assert sacrebleu.corpus_bleu(lines, [lines_of(DATA / "hi-ur" / "dev.ur")]).score > 45


def test_the_avagraha_is_written_and_not_reported_as_lost(builtin, caplog):
    assert builtin.translate(["सोऽहम्"]) == ["سو'ہم"]
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("hindi", "urdu"),
    [
        ("कई लोग आए।", "کئی لوگ آئے۔"),
        ("वह घर आई. फिर सो गई.", "وہ گھر آئی۔ پھر سو گئی۔"),
        ("सी. बी. आई. ने", "سی بی آئی نے"),
        ("राम ||| राम | राम|NN", "رام ||| رام۔ رام|NN"),
        ("ये विटामिन ए", "یہ وٹامن اے"),
    ],
)
def test_what_only_looks_like_something_else(builtin, hindi, urdu):
    assert builtin.translate([hindi]) == [urdu]


@pytest.mark.parametrize(
    ("hindi", "urdu"),
    [
        ("गाड़ी चलाइए। कपड़े लटकाइए।", "گاڑی چلائیے۔ کپڑے لٹکائیے۔"),
        ("डॉ० शर्मा और जे० पी० सिंह आए।", "ڈاکٹر شرما اور جے پی سنگھ آئے۔"),
        ("प्रो0 वर्मा उ०प्र० से १० लोग लाए।।", "پروفیسر ورما اتر پردیش سے 10 لوگ لائے۔"),
        ("हाल-ए-दिल, बू-ए-गुल, नग़्मा-ए-ग़म", "حال دل، بوئے گل، نغمۂ غم"),
        ("शेर-ओ-शायरी का शौक़ है।", "شعر و شاعری کا شوق ہے۔"),
        ("तबीअ'त, शे'र, वा’दा, शम्अ'", "طبیعت، شعر، وعدہ، شمع"),
        ("'सेना'ने कहा", "'فوج'نے کہا"),
        ("अाप अौर हम मंे", "آپ اور ہم میں"),
        ("एफबीआई और यूएसए", "ایف بی آئی اور یو ایس اے"),
        ("जी. डी. शर्मा", "جی ڈی شرما"),
        ("कोवासिक ने गोल किया।", "کوواسک نے گول کیا۔"),
        ("हाल-ए-दिल `हाल-ए-दिल`", "حال دل `हाल-ए-दिल`"),
    ],
)
def test_hindi_as_it_is_typed(builtin, hindi, urdu):
    assert builtin.translate([hindi]) == [urdu]


def test_a_saved_copy_credits_wordfreq_and_translates_alike(builtin, tmp_path):
    builtin.save(tmp_path)
    (notice,) = tmp_path.glob("*licence*")
    assert "Attribution-ShareAlike" in notice.read_text("utf-8")
    lines = ["उसने चीन को पराजित किया।", "कवि ने एक शेर सुनाया।"]
    assert Translator.load(tmp_path).translate(lines) == builtin.translate(lines)


@pytest.mark.parametrize(
    ("hindi", "urdu"),
    [
        ("उसने कहा,“ठीक है”और गया।", 'اس نے کہا، "ٹھیک ہے" اور گیا۔'),
        ("“New York में Times”", '"New York میں Times"'),
        ("वह “Go” है", "وہ “Go” ہے"),
        ("28-वर्षीय, १०-१२ लोग", "28 سالہ، 10-12 لوگ"),
    ],
)
def test_quotes_and_hyphens_are_typed_as_in_urdu(builtin, hindi, urdu):
    assert builtin.translate([hindi]) == [urdu]
