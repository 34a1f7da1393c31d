import pytest

from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.lexicon.builtin import hindi_urdu_lexicon


@pytest.mark.parametrize(
    ("hindi", "urdu"),
    [
        ("आक्रमणकारियों", "حملہ آوروں"),
        ("देशों", "ممالک"),
        ("चलाइए", "چلائیے"),
        ("सुनाइये", "سنائیے"),
        ("घोटाले", "گھوٹالے"),
        ("इसके कारण", "اس کی وجہ سے"),
        ("एनडीआरएफ", "این ڈی آر ایف"),
        ("एसीपी", "اے سی پی"),
        ("जेडीयू", "جے ڈی یو"),
        ("मूर्खों", "احمقوں"),
        ("दवाईयों", "ادویات"),
        ("करेंगें", "کریں گے"),
        ("प्रशंसको", "مداحوں"),
        ("कार्यक्र्म", "پروگرام"),
    ],
)
def test_any_form_of_a_word_is_found(hindi, urdu):
    assert next(iter(hindi_urdu_lexicon().renderings(hindi).values())).text == urdu


def test_a_stored_lexicon_keeps_its_grammar_and_cues():
    lexicon = hindi_urdu_lexicon()
    copy = BilingualLexicon.from_part(lexicon.to_part())
    assert (copy.cues, copy.grammar.tags) == (lexicon.cues, lexicon.grammar.tags)
    assert copy.renderings("शेरों") == lexicon.renderings("शेरों")
