"""Chinese characters as the letters of their Mandarin readings.

A character stands for a whole syllable, and there are too many to learn each one's sound from a
text. The readings come from pypinyin, for simplified and traditional characters alike. They are
written in full-width letters, which no normalised word has. So a model tells them from the Latin
words of a Chinese text, and its alphabet shows whether it was trained on readings.
"""

import re
from functools import cache

_HAN = re.compile("[\u3400-\u4dbf\u4e00-\u9fff\U00020000-\U000323af]")
_KANA = re.compile("[\u3041-\u3096\u30a1-\u30fa]")
_READING_LETTER = re.compile("[ａ-ｚ]")
_FULL_WIDTH = {code: code - ord("a") + ord("ａ") for code in range(ord("a"), ord("z") + 1)}
# Japanese has more kana than this for each Chinese character, and Chinese that quotes some
# Japanese has fewer. It was set by judgement.
_KANA_PER_HAN = 0.1
_MIN_HAN_SHARE = 0.1  # Of all characters. Any fewer are taken for quotations; also a judgement.


def is_chinese(text: str) -> bool:
    """Whether a text is Chinese. Japanese has the same characters, but reads them otherwise."""
    n_han = 0 if text.isascii() else len(_HAN.findall(text))
    return n_han > _MIN_HAN_SHARE * len(text) and not is_japanese(text)


def is_japanese(text: str) -> bool:
    """Whether a text has enough kana to be Japanese."""
    return len(_KANA.findall(text)) > _KANA_PER_HAN * len(_HAN.findall(text))


def has_readings(alphabet: str) -> bool:
    """Whether a model with this alphabet knows Chinese characters by their readings."""
    return _READING_LETTER.search(alphabet) is not None and _HAN.search(alphabet) is None


def with_readings(text: str) -> str:
    """The text with each Chinese character spelled out."""
    return _HAN.sub(lambda character: _reading(character[0]), text)


@cache
def _reading(character: str) -> str:
    from pypinyin import lazy_pinyin

    reading = lazy_pinyin(character)[0]
    return (reading.replace("v", "u") if reading.isascii() else "?").translate(_FULL_WIDTH)
