"""Translations, with the options that competed for each word."""

from itertools import islice

from mtplug.decoder.results import Choice, Explanation
from mtplug.decoder.translator import Translator
from mtplug.report.page import escape, isolated, legend, note, page, shown_rows
from mtplug.storage.atomic import PathName
from mtplug.text.lines import Text, read_lines
from mtplug.text.wordlists.reader import WordList

_N_CHOICES = 5
_COLOURS = {"translation": "link", "stem": "link", "transliteration": "translit", "both": "mixed"}


def view_translation(
    text: Text,
    *,
    model: Translator | PathName | None = None,
    translit: str = "all",
    glossary: WordList | None = None,
    first: int = 1,
    count: int = 100,
) -> str:
    """An HTML page that translates `count` lines from line `first` on, and shows each choice.

    `model` is the built-in one by default. `translit` and `glossary` are as in `translate`.
    """
    rows = shown_rows(first, count)
    lines = list(islice(read_lines(text), rows.start, rows.stop))
    if not isinstance(model, Translator):
        model = Translator.builtin() if model is None else Translator.load(model)
    explanations = model.explain(lines, translit=translit, glossary=glossary)
    meanings = {
        "link": "translation",
        "translit": "transliteration",
        "mixed": "both",
        "other": "copied, dropped or from the glossary",
    }
    key = "The first option won. Beside each other one is what it would cost the line's score."
    key = key if lines else "The text has no such lines."
    sections = map(_section, range(first, first + len(lines)), lines, explanations)
    return page("Translation", [note(key), legend(meanings), *sections])


def _section(number: int, line: str, explanation: Explanation) -> str:
    sentences = "".join(
        f'<p class="sentence" dir="auto">{escape(one)}</p>' for one in (line, explanation.text)
    )
    words = "".join(_word(word, choices) for word, choices in explanation.words)
    cards = f'<div class="words">{words}</div>'
    return f'<section class="line"><small>line {number}</small>{sentences}{cards}</section>'


def _word(word: str, choices: list[Choice]) -> str:
    rows = []
    for rank, choice in enumerate(choices[:_N_CHOICES]):
        phrase = "" if choice.source == word else f" <small>for {isolated(choice.source)}</small>"
        loss = f"{choice.score - choices[0].score:.1f}" if rank else ""
        rows.append(
            f'<tr class="{"lost" if rank else "won"}" title="{escape(choice.origin)}">'
            f'<td class="origin {_COLOURS.get(choice.origin, "other")}"></td>'
            f"<td>{isolated(choice.text or '∅')}{phrase}</td><td><small>{loss}</small></td></tr>"
        )
    return (
        f'<table class="word"><tr><th colspan="3">{isolated(word)}</th></tr>{"".join(rows)}</table>'
    )
