"""Training an identifier, with no labelled tokens."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager
from importlib import import_module
from typing import Any

import numpy as np

from mtplug._arrays import Bools
from mtplug._errors import InputError, MtplugError, UsageError
from mtplug._workers import thread_count
from mtplug.alignment.training import align
from mtplug.text.conllu import Sentence, read_sentences
from mtplug.text.lines import Text, check_one_stdin, name_of
from mtplug.text.links import Link
from mtplug.text.normalize import MAX_WORD_LENGTH, normalize
from mtplug.text.scripts import main_script, script_of
from mtplug.text.wordlists import Columns, WordList, read_frequencies, read_pairs
from mtplug.transliteration.joint import train_joint
from mtplug.transliteration.training import _Examples
from mtplug.transliteration.transliterator import Transliterator
from mtplug.ttt.classifier import Classifier, Examples
from mtplug.ttt.evidence import Spellings
from mtplug.ttt.guesses import guess_labels
from mtplug.ttt.identifier import Identifier
from mtplug.ttt.links import label_by_links
from mtplug.ttt.rules import learn_rules, read_rules, sure_terms
from mtplug.ttt.spelling import Matcher
from mtplug.ttt.thesis import RulesAndContexts
from mtplug.ttt.tokens import PROPER, Tokens

METHODS = (Classifier.method, RulesAndContexts.method)
_MIN_SCRIPT_SHARE = 0.1
_SPELLER_ORDER = 4
_Pair = tuple[str, str]
_log = logging.getLogger(__name__)


def train_identifier(
    text: Text,
    target: Text | None = None,
    *,
    pairs: WordList | None = None,
    columns: Columns = None,
    lexicon: WordList | None = None,
    rules: Text | None = None,
    method: str = "classifier",
    threads: int | None = None,
) -> Identifier:
    """Learn which tokens of a language a translation would transliterate.

    Args:
        text: CoNLL-U or tokenised text in the source language.
        target: Its tokenised translation. The aligner and the miner then supply the labels.
        pairs: Known transliterations, source word first.
        columns: Their two columns, by header name or number from 1.
        lexicon: More words of the target language that a term may spell.
        rules: Scores of character n-grams that betray a term, instead of those learned from `text`.
        method: "classifier", or "thesis" for the rules and one-class SVM of Kirschenbaum (2009).
        threads: All cores by default. The result is the same at any number.
    """
    if method not in METHODS:
        raise UsageError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if method == "thesis" and not (target is None and pairs is None):
        raise UsageError("the thesis's method learns from the source text alone")
    if rules is not None and target is not None:
        raise UsageError("rules are for text with no translation")
    if pairs is None and columns is not None:
        raise UsageError("columns are those of the pairs, but no pairs were given")
    if lexicon is not None and pairs is None and target is None:
        raise UsageError("a lexicon needs pairs or a translation, from which to learn spelling")
    thread_count(threads)
    check_one_stdin(text, target, pairs, lexicon, rules)
    given_rules = None if rules is None else read_rules(rules)
    listed = [] if lexicon is None else [normalize(word) for word, _ in read_frequencies(lexicon)]
    sentences = _read(text)
    tokens = Tokens.of(sentences)
    scripts = _scripts(tokens)
    if not scripts:
        raise InputError(f"{name_of(text)} has no words to train on")
    known = [] if pairs is None else _read_pairs(pairs, columns, scripts)
    if target is None:
        with _single_blas_thread():
            return _from_text(tokens, method, given_rules, known, listed, threads)
    translations = _read(target)
    if len(translations) != len(sentences):
        raise InputError(
            f"{name_of(text)} has {len(sentences):,} sentences but {name_of(target)} has "
            f"{len(translations):,}; they must match one by one"
        )
    aligned = align(_lines(sentences), _lines(translations), translit=True, threads=threads)
    targets, links = (sentence.words for sentence in translations), (a.links for a in aligned)
    identifier = train_from_links(sentences, targets, links, known, listed, threads)
    if identifier is None:
        _log.warning("no transliterations were mined, so the translation is not used")
        with _single_blas_thread():
            return _from_text(tokens, method, None, known, listed, threads)
    return identifier


def train_from_links(
    sentences: Sequence[Sentence],
    targets: Iterable[Sequence[str]],
    links: Iterable[Sequence[Link]],
    pairs: Collection[_Pair] = (),
    lexicon: Collection[str] = (),
    threads: int | None = None,
) -> Identifier | None:
    """Train on text that is already aligned. None if there is nothing to mine in it."""
    tokens = Tokens.of(sentences)
    scripts = _scripts(tokens)
    is_eligible = tokens.in_scripts(scripts)
    found = label_by_links(tokens, targets, links, threads)
    n_terms = int((found.labels[is_eligible[tokens.ids]] > 0.5).sum())
    if not n_terms:
        return None
    _log.info("%s of %s tokens were transliterated", f"{n_terms:,}", f"{len(tokens.ids):,}")

    def spellings(chosen: Bools) -> Spellings:
        words = found.targets_in(chosen).union(lexicon)
        return _spellings(found.pairs_in(chosen).union(pairs), words, threads)

    with _single_blas_thread():
        examples = Examples(tokens, found.labels, found.weights, spellings)
        return Identifier(Classifier.fit(examples, is_eligible, threads), scripts)


def _from_text(
    tokens: Tokens,
    method: str,
    rules: dict[str, float] | None,
    pairs: Collection[_Pair],
    lexicon: Collection[str],
    threads: int | None,
) -> Identifier:
    scripts = _scripts(tokens)
    is_eligible = tokens.in_scripts(scripts)
    words = [tokens.words[index] for index in np.flatnonzero(is_eligible).tolist()]
    if rules is None:  # Pairs show what terms look like better than rare n-grams do.
        is_name = 2 * np.bincount(tokens.ids, tokens.tags == PROPER) > tokens.counts
        counts = tokens.counts[is_eligible]
        rules = {} if pairs else learn_rules(words, counts, is_name[is_eligible])
    is_sure = np.zeros(len(tokens.words), bool)
    is_sure[is_eligible] = sure_terms(words, rules)
    if rules:
        _log.info("%s rules picked %s words", f"{len(rules):,}", f"{is_sure.sum():,}")
    if method == "thesis":
        if not is_sure.any():
            raise InputError("the rules pick no word to learn from; give more text or other rules")
        return Identifier(RulesAndContexts.fit(tokens, rules, is_sure[tokens.ids]), scripts)
    if not pairs and not tokens.is_tagged.any():
        _log.warning("plain text alone teaches little; give pairs or a translation if you can")
    spellings = _spellings(pairs, lexicon, threads)
    labels = guess_labels(tokens, is_eligible, is_sure, spellings, threads)
    examples = Examples(tokens, labels, np.ones(len(labels)), lambda _: spellings)
    return Identifier(Classifier.fit(examples, is_eligible, threads), scripts)


def _spellings(pairs: Collection[_Pair], lexicon: Iterable[str], threads: int | None) -> Spellings:
    listed = frozenset(
        word for source, _ in pairs for word in source.split() if len(word) <= MAX_WORD_LENGTH
    )
    examples = _Examples((source, target, 1.0) for source, target in sorted(pairs))
    if not examples.sources:
        return Spellings(listed)
    try:
        generator, _ = train_joint(
            examples.sources,
            examples.targets,
            examples.weights,
            order=_SPELLER_ORDER,
            threads=threads,
        )
    except InputError:  # Too few pairs spell each other.
        return Spellings(listed)
    words = [*lexicon, *(word for _, target in pairs for word in target.split())]
    return Spellings(listed, Matcher(Transliterator(generator), words))


def _read(text: Text) -> list[Sentence]:
    sentences = (sentence for sentence in read_sentences(text) if not sentence.is_padding)
    return [Sentence(sentence.words, sentence.tags) for sentence in sentences]


def _lines(sentences: Sequence[Sentence]) -> list[str]:
    """A word of CoNLL-U may hold spaces, but must stay one token."""
    return [" ".join([word.replace(" ", "") or "_" for word in s.words]) for s in sentences]


def _scripts(tokens: Tokens) -> list[str]:
    """The scripts that the language is written in, as against those of quoted foreign words."""
    counts: Counter[str] = Counter()
    for word, count in zip(tokens.words, tokens.counts.tolist(), strict=True):
        if len(word) <= MAX_WORD_LENGTH and (script := script_of(word)):
            counts[script] += count
    if counts.keys() & {"Hiragana"}:  # Japanese keeps a script for terms, however few they are.
        counts["Katakana"] += counts["Hiragana"]
    return sorted(name for name, n in counts.items() if n >= _MIN_SCRIPT_SHARE * counts.total())


def _read_pairs(pairs: WordList, columns: Columns, scripts: Sequence[str]) -> list[_Pair]:
    """Normalised pairs, turned round if only their second side is in the text's script."""
    found = [(normalize(a), normalize(b)) for a, b in read_pairs(pairs, columns=columns)]
    if not found:
        raise InputError(f"{name_of(pairs)} has no pairs of words to train on")
    first, second = (main_script(side) for side in zip(*found, strict=True))
    if first in scripts:
        return found
    if second not in scripts:
        raise InputError(
            f"the text is in {' and '.join(scripts)} script, but neither column of "
            f"{name_of(pairs)} is; choose others with --columns"
        )
    _log.info("the second column of %s is taken as the source", name_of(pairs))
    return [(source, target) for target, source in found]


def _single_blas_thread() -> AbstractContextManager[Any]:
    """Sums in scikit-learn must not depend on the number of cores."""
    try:
        import_module("sklearn.cluster")  # Only libraries that are loaded can be limited.
        from threadpoolctl import threadpool_limits
    except ImportError as error:
        raise MtplugError(f"training an identifier needs scikit-learn ({error})") from None
    limits: AbstractContextManager[Any] = threadpool_limits(1)
    return limits
