import pytest

from mtplug._facade import unwrap

AGREEMENT = {
    "उसने अपनी यात्रा शुरू की।": "اس نے اپنا سفر شروع کیا۔",
    "कीमतों में बढ़ोतरी हुई।": "قیمتوں میں اضافہ ہوا۔",
    "बड़ा बदलाव आया।": "بڑی تبدیلی آئی۔",
    "शव मिला।": "لاش ملی۔",
    "कई बड़े बदलाव किए गए थे।": "کئی بڑی تبدیلیاں کی گئی تھیں۔",
    "सरकार ने नई योजना की घोषणा की।": "حکومت نے نئے منصوبے کا اعلان کیا۔",
    "यह एक बड़ी चुनौती थी।": "یہ ایک بڑا چیلنج تھا۔",
    "उसका जीवन बदल रहा है।": "اس کی زندگی بدل رہی ہے۔",
    "समाज में बदलाव आएगा।": "معاشرے میں تبدیلی آئے گی۔",
    # The verb agrees with its subject here, and the possessive with a noun that kept its gender.
    "वह अपनी यात्रा शुरू कर रही है।": "وہ اپنا سفر شروع کر رہی ہے۔",
    "लड़का प्रयास कर रहा है।": "لڑکا کوشش کر رہا ہے۔",
    "यात्रा की कहानी अच्छी थी।": "سفر کی کہانی اچھی تھی۔",
}
SENSES = [
    ("कवि ने एक शेर सुनाया।", "شعر"),
    ("उसने ग़ालिब के दो शेर पढ़े।", "اشعار"),
    ("शेर ने हिरण का शिकार किया।", "شیر"),
    ("इस प्रश्न का उत्तर कठिन है।", "جواب"),
    ("गांव नदी के उत्तर में है।", "شمال"),
    ("वह काबुल में रहता है।", "کابل"),
    ("वह काबिल डॉक्टर है।", "قابل"),
    ("मन को शांति मिली।", "سکون"),
    ("शांति देवी ने कहा।", "شانتی"),
    ("विकास ने मुझे बुलाया।", "وکاس"),
    ("पुलिस ने उसे रोक दिया।", "روک"),
    ("हथियारों पर रोक है।", "پابندی"),
]


@pytest.mark.parametrize(("hindi", "urdu"), AGREEMENT.items())
def test_words_agree_with_the_translation_of_their_noun(builtin, hindi, urdu):
    assert builtin.translate([hindi]) == [urdu]


@pytest.mark.parametrize(("hindi", "word"), SENSES)
def test_the_sentence_settles_the_sense(builtin, hindi, word):
    assert word in builtin.translate([hindi])[0].split()


def test_a_form_that_disagrees_is_an_option_with_a_fault(builtin):
    weights = unwrap(builtin).settings.weights
    (found,) = builtin.nbest(["बड़ा बदलाव आया।"], n=50, beam=10_000)
    faults = {one.text: one.features["agreement"] for one in found}
    assert (faults["بڑی تبدیلی آئی۔"], faults["بڑی تبدیلی آیا۔"]) == (0, 1)
    for one in found:
        total = sum(weights.get(name, 0) * value for name, value in one.features.items())
        assert one.score == pytest.approx(total)


def test_a_glossary_term_is_left_as_it_is(builtin):
    glossary = [("अपनी", "اپنی"), ("बदलाव", "بدلاؤ")]
    lines = builtin.translate(["अपनी यात्रा", "बड़ा बदलाव आया"], glossary=glossary)
    assert lines == ["اپنی سفر", "بڑا بدلاؤ آیا"]
