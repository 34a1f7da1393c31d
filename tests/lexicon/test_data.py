"""The shipped files are well formed, and agree with one another."""

from typing import get_args

import pytest
import regex

from mtplug.lexicon.builtin import hindi_urdu_lexicon, urdu_hindi_lexicon
from mtplug.lexicon.entries import parse_entry
from mtplug.lexicon.grammar import Trait
from mtplug.lexicon.tagging import Tag
from mtplug.text.data_files import data_lines

HINDI, URDU = regex.compile(r"[\p{Deva}'0-9 -]+"), regex.compile(r"[\p{Arabic}\p{Mn}0-9 ]+")


@pytest.mark.parametrize("name", ["hi-ur.lexicon", "hi-ur.verse", "ur-hi.lexicon"])
def test_rows_are_sorted_and_well_formed(name):
    lemmas = [parse_entry(row).lemma for row in data_lines("mtplug.lexicon", f"{name}.tsv")]
    assert lemmas == sorted(lemmas)


def test_entries_keep_their_scripts_apart():
    entries = list(hindi_urdu_lexicon().entries())
    lemmas = [entry.lemma for entry in entries]
    assert len(set(lemmas)) > 8000
    assert [lemma for lemma in lemmas if not HINDI.fullmatch(lemma)] == []
    senses = (sense for entry in entries for sense in entry.senses)
    assert [sense for sense in senses if not URDU.fullmatch(sense.lemma + sense.plural)] == []


@pytest.mark.parametrize("make", [hindi_urdu_lexicon, urdu_hindi_lexicon])
def test_every_cue_is_for_a_translation_that_the_lexicon_has(make):
    lexicon = make()
    for lemma, cues in lexicon.cues.items():
        senses = {sense.lemma for one in lexicon.readings(lemma) for sense in one.entry.senses}
        assert set(cues) <= senses, lemma


def test_the_grammar_has_only_known_tags_and_traits():
    traits = set()
    for grammar in (hindi_urdu_lexicon().grammar, urdu_hindi_lexicon().grammar):
        assert set(grammar.tags.values()) <= set(get_args(Tag))
        traits.update(*grammar.traits.values())
    assert traits == set(get_args(Trait))
