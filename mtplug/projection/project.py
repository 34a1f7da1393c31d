"""`project`: check what was asked for, and carry labels or tags to a translation."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

from mtplug._checks import check_range
from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug._workers import thread_count
from mtplug.alignment.aligner import Aligner
from mtplug.alignment.settings import not_none
from mtplug.projection.entities import DEFAULT_THRESHOLD, place_entities
from mtplug.projection.formats.conll import ConllFile
from mtplug.projection.formats.inline_tags import TaggedLine, parse_tagged
from mtplug.projection.formats.labelled import LabelledTranslation
from mtplug.projection.formats.reading import read_labels
from mtplug.projection.linking import Linker, SpannedText
from mtplug.projection.markup import TagPlacer
from mtplug.projection.outcomes import LinkedLine
from mtplug.projection.pairs import LinkedPair
from mtplug.projection.results import ProjectedSpan, ProjectedText
from mtplug.storage.atomic import PathName
from mtplug.text.corpora.links import Links
from mtplug.text.corpora.numbering import read_sentences
from mtplug.text.corpora.parallel import check_line_counts
from mtplug.text.lines import Text, check_one_stdin, line_error, name_of
from mtplug.text.wordlists.reader import Columns, WordList

_log = logging.getLogger(__name__)


def project(
    labelled: Text,
    target: Text,
    *,
    markup: bool = False,
    links: Links | None = None,
    model: Aligner | PathName | None = None,
    raw: bool | None = None,
    threshold: float | None = None,
    columns: str | tuple[int, int] | None = None,
    translit: bool = True,
    dictionary: WordList | None = None,
    dictionary_columns: Columns = None,
    encoder: PathName | None = None,
    gold: Links | None = None,
    one_based_gold: bool = False,
    threads: int | None = None,
) -> ProjectedText:
    """Carry labelled spans, or inline tags, from a text to its translation.

    Spans come out contiguous and never overlap. With neither `links` nor `model`, an aligner is
    trained on the two texts.

    Args:
        labelled: A file or a list of lines: CoNLL with a token and a tag in each row, or JSON lines
            with text and character spans, or with tokens and tags. The output has the same form.
        target: The translation, with a sentence on each line.
        markup: `labelled` has lines with inline tags, such as `<b>`, and they are put into the
            translation, which is otherwise unchanged.
        links: Any aligner's links, with the labelled side first. They count the tokens between
            spaces, after any inline tags are taken out.
        model: An `Aligner` or its folder.
        raw: Whether to tokenise both texts, as `align` does with `raw`. The default is not to if
            there are `links` or `gold`, and otherwise to do so where it is needed.
        threshold: The least confidence of a span that is kept: by default 0.25, or 0 for markup.
        columns: The numbers, from 1, of CoNLL's columns of tokens and of tags: "1,4" or (1, 4).
        translit: Whether training mines transliterations and counts them as links.
        dictionary: Translations of words or phrases for training to weigh, as for `align`.
        dictionary_columns: Its two or three columns, as header names or numbers from 1.
        encoder: A pretrained multilingual encoder, as for `align`. With the folder of a model that
            was trained with one, it says where that encoder is now.
        gold: Gold links for the first lines, from which training learns how to choose links. They
            count tokens as `links` do.
        one_based_gold: The gold counts positions from 1.
        threads: The default is every core. The result does not depend on it.
    """
    if threshold is None:
        threshold = 0.0 if markup else DEFAULT_THRESHOLD
    check_range("threshold", threshold)
    thread_count(threads)
    check_one_stdin(labelled, target, links, gold, dictionary)
    training = not_none({"dictionary": dictionary, "encoder": encoder, "gold": gold})
    if dictionary is None:
        _refuse("there is no dictionary", dictionary_columns=dictionary_columns)
    if markup:
        _refuse("markup has no columns", columns=columns)
    if links is not None:
        _refuse("the links are given", model=model, **training)
    if model is not None and not isinstance(model, Aligner):
        model = Aligner.load(model, encoder=training.pop("encoder", None))
    if model is not None:
        _refuse("it is for training, and a model is used as it is", **training)
    linker = Linker(
        links=links,
        aligner=model,
        training={
            **training,
            "translit": translit,
            "one_based_gold": one_based_gold,
            "dictionary_columns": dictionary_columns,
        },
        raw=raw,
        threads=threads,
    )
    if markup:
        return _project_markup(labelled, target, linker, threshold)
    if isinstance(columns, tuple | list):
        columns = ",".join(map(str, columns))
    return _project_labels(labelled, target, linker, threshold, columns)


def _refuse(reason: str, **options: Any) -> None:
    """Raise if any of these options was given."""
    for name in not_none(options):
        raise UsageError(f"{name.replace('_', '-')} cannot be given, since {reason}")


def _project_labels(
    labelled: Text, target: Text, linker: Linker, threshold: float, columns: str | None
) -> ProjectedText:
    targets = read_sentences(target)
    file = read_labels(labelled, columns, targets)
    if len(file.sentences) != len(targets):
        raise InputError(
            f"{name_of(labelled)} has {counted(len(file.sentences), 'sentence')} but "
            f"{name_of(target)} has {counted(len(targets), 'line')}; give a line for each sentence"
        )
    sources = [
        SpannedText(text=text, edges=[at for span in spans for at in (span.start, span.end)])
        for text, spans in file.sentences
    ]
    lines = _linked_lines(targets, linker.link(sources, targets, keep_tokens=file.has_tokens))
    if isinstance(file, ConllFile):
        _warn_of_empty_lines(target, lines)
    output, outcomes = [], []
    for index, entities in enumerate(place_entities(file.sentences, lines, threshold)):
        translation = LabelledTranslation(
            text=targets[index], tokens=lines[index].pair.target, runs=[run for run, _ in entities]
        )
        output += file.write(index, translation)
        outcomes += [entity.outcome for entity in entities]
    return _projection(output, outcomes)


def _warn_of_empty_lines(target: Text, lines: Sequence[LinkedLine]) -> None:
    if numbers := [line.number for line in lines if not line.pair.target.texts]:
        _log.warning(
            "%s has %s, the first at line %d; readers of CoNLL skip a sentence with no rows",
            *(name_of(target), counted(len(numbers), "empty line"), numbers[0]),
        )


def _project_markup(
    labelled: Text, target: Text, linker: Linker, threshold: float
) -> ProjectedText:
    tagged, targets = _read_tagged(labelled), read_sentences(target)
    check_line_counts(labelled, target, len(tagged), len(targets))
    for number, (source, translation) in enumerate(zip(tagged, targets, strict=True), 1):
        for element in source.root.descendants():
            if element.opening in translation:
                problem = f"already has the tag {element.opening[:50]}; give it without its tags"
                raise line_error(target, number, problem)
    if tagged and not any(line.root.children for line in tagged):
        _log.warning("%s has no inline tags, so the translation is unchanged", name_of(labelled))
    sources = [
        SpannedText(
            text=text, edges=[at for one in root.descendants() for at in (one.start, one.end)]
        )
        for text, root in tagged
    ]
    lines = _linked_lines(targets, linker.link(sources, targets, keep_tokens=False))
    output, outcomes = [], []
    for source, line in zip(tagged, lines, strict=True):
        placer = TagPlacer(source, line, threshold)
        output.append(placer.tagged())
        outcomes += placer.outcomes
    return _projection(output, outcomes)


def _read_tagged(text: Text) -> list[TaggedLine]:
    tagged = []
    for number, line in enumerate(read_sentences(text), 1):
        try:
            tagged.append(parse_tagged(line))
        except InputError as error:
            raise line_error(text, number, str(error)) from None
    return tagged


def _linked_lines(targets: Sequence[str], pairs: Iterable[LinkedPair]) -> list[LinkedLine]:
    return [
        LinkedLine(number=number, text=text, pair=pair)
        for number, (text, pair) in enumerate(zip(targets, pairs, strict=True), 1)
    ]


def _projection(lines: list[str], outcomes: Sequence[ProjectedSpan]) -> ProjectedText:
    return ProjectedText(
        lines=lines,
        spans=[span for span in outcomes if span.reason is None],
        unplaced=[span for span in outcomes if span.reason is not None],
    )
