"""From raw parallel text to normalised, word-aligned tokens."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from mtplug._progress import progress
from mtplug.alignment.align import align
from mtplug.decoder.text.detokenizer import Detokenizer
from mtplug.decoder.text.style import style_of_marks
from mtplug.decoder.text.target_text import TargetText
from mtplug.decoder.text.tokenizer import Tokenizer, TokenKind
from mtplug.decoder.training import mismatches
from mtplug.decoder.training.conventions import starts_with_capitals, usual_marks, with_narrow_marks
from mtplug.decoder.training.extraction import AlignedPair
from mtplug.text.lines import Text, read_lines


@dataclass(frozen=True)
class TrainingCorpus:
    tokenizer: Tokenizer
    target_tokenizer: Tokenizer
    detokenizer: Detokenizer
    pairs: list[AlignedPair]  # Their words are normalised, like those of `mono`.
    mono: list[list[str]]
    forms: dict[str, str]  # How a normalised target word is written, where that differs.
    frequencies: list[tuple[str, int]]  # Of the target words, as they are written.


def prepare_corpus(
    pairs: Sequence[tuple[str, str]],
    mono: Text | None,
    tokenizers: tuple[Tokenizer, Tokenizer],
    threads: int | None,
) -> TrainingCorpus:
    """Tokenise, normalise and align. With no style, punctuation is learned from the links."""
    tokenizer, target_tokenizer = tokenizers
    target_text = TargetText(target_tokenizer)
    mono_sentences = (
        [] if mono is None else list(map(target_text.read, progress(read_lines(mono), "reading")))
    )
    if mono is not None:
        mismatches.check_mono(mono, mono_sentences, target_tokenizer)
    sources, targets = [], []
    for source, target in progress(pairs, "tokenising", len(pairs)):
        sources.append(
            [
                token.word
                for token in tokenizer.tokenize(source)
                if token.kind is not TokenKind.LAYOUT
            ]
        )
        targets.append(target_text.read(target))
    links = _links(sources, targets, tokenizer, threads)
    aligned = list(map(AlignedPair, sources, targets, links))
    if not tokenizer.style.rows:
        learned = style_of_marks(usual_marks(aligned))
        if tokenizer.is_unspaced and not target_tokenizer.is_unspaced:
            learned = with_narrow_marks(learned)
        tokenizer = Tokenizer(learned, tokenizer.scripts, is_unspaced=tokenizer.is_unspaced)
    capitalize = starts_with_capitals([target for _, target in pairs])
    return TrainingCorpus(
        tokenizer=tokenizer,
        target_tokenizer=target_tokenizer,
        detokenizer=Detokenizer(
            tokenizer.style,
            capitalize=capitalize,
            is_turkish=target_text.is_turkish(),
            is_unspaced=target_tokenizer.is_unspaced,
        ),
        pairs=aligned,
        mono=mono_sentences,
        forms=target_text.forms(),
        frequencies=target_text.frequencies(),
    )


def _links(
    sources: list[list[str]], targets: list[list[str]], tokenizer: Tokenizer, threads: int | None
) -> list[Sequence[tuple[int, int]]]:
    fold = cache(tokenizer.style.fold)
    source_lines = [" ".join(map(fold, words)) for words in sources]
    target_lines = [" ".join(words) for words in targets]
    alignments = align(source_lines, target_lines, translit=True, threads=threads)
    return [alignment.links for alignment in alignments]
