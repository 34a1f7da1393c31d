"""Translators from and to a script without spaces."""

from itertools import product

import pytest

from mtplug import Translator, train_translator

SUBJECTS = {"teachers": "老师", "students": "学生", "doctors": "医生"}
VERBS = {"like": "喜欢", "need": "需要", "study": "研究"}
OBJECTS = {"music": "音乐", "history": "历史", "computers": "电脑"}
WORDS = SUBJECTS | VERBS | OBJECTS
SENTENCES = list(product(SUBJECTS, VERBS, OBJECTS))
ENGLISH = [" ".join(words) + "." for words in SENTENCES]
CHINESE = ["".join(map(WORDS.get, words)) + "。" for words in SENTENCES]
SEGMENTED = [" ".join(map(WORDS.get, words)) + "。" for words in SENTENCES]


@pytest.mark.parametrize(
    ("source", "target"), [(CHINESE, ENGLISH), (ENGLISH, CHINESE), (ENGLISH, SEGMENTED)]
)
def test_a_new_sentence_is_translated_and_spaced_as_the_training_text(source, target, tmp_path):
    train_translator(source[1:], target[1:]).save(tmp_path / "model")
    assert Translator.load(tmp_path / "model").translate(source[:1]) == target[:1]


def test_a_full_width_mark_becomes_a_narrow_one_and_a_space():
    translator = train_translator(CHINESE, ENGLISH)
    assert translator.translate(["音乐，历史！"]) == ["music, history!"]
