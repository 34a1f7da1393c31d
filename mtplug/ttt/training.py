"""Training an identifier, with no labelled tokens."""

import logging
from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Bools
from mtplug._checks import check_choice
from mtplug._errors import InputError, MtplugError, UsageError
from mtplug._wording import counted, listed
from mtplug._workers import thread_count
from mtplug.alignment.align import align
from mtplug.text.corpora.conllu import Sentence
from mtplug.text.lines import Text, check_one_stdin, name_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.scripts import script_shares
from mtplug.text.wordlists.reader import Columns, WordList
from mtplug.transliteration.joint.training import train_quietly
from mtplug.ttt.classifier import LabelledTokens, TermClassifier
from mtplug.ttt.features.evidence import PairEvidence
from mtplug.ttt.features.spelling import LexiconMatcher
from mtplug.ttt.identifier import Identifier
from mtplug.ttt.inputs import Pair, TrainingLists, read_lists, read_sides
from mtplug.ttt.labels.guesses import guess_labels
from mtplug.ttt.labels.links import label_by_links
from mtplug.ttt.rules import learn_rules, picked_by, read_rules
from mtplug.ttt.tagger import TermTagger
from mtplug.ttt.thesis import RulesAndContexts
from mtplug.ttt.tokens import PROPER, Tokens

METHODS = (TermClassifier.method, RulesAndContexts.method)
# Both were set by judgement.
_MIN_SCRIPT_SHARE = 0.1  # A script with a smaller share of the tokens is taken for a foreign one.
_MATCHER_ORDER = 4  # That of the transliterator which matches words with the target lexicon.
_log = logging.getLogger(__name__)


class _SourceText(NamedTuple):
    """The text to learn from."""

    tokens: Tokens
    scripts: list[str]
    is_eligible: Bools  # For each word, whether it could be a term at all.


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
        text: CoNLL-U or tokenised text in the source language. A corpus in one file, in any of
            the forms that `align` takes, gives the translation too.
        target: Its tokenised translation. The aligner and the miner then supply the labels.
        pairs: Known transliterations, source word first.
        columns: Their two columns, by header name or number from 1. Without `pairs`, those of a
            corpus in one file.
        lexicon: More words of the target language that a term may spell.
        rules: Scores of character n-grams that mark a term, instead of those learned from `text`.
        method: "classifier", or "thesis" for the rules and one-class SVM of Kirschenbaum (2009).
        threads: All cores by default. The result is the same at any number.
    """
    check_choice("method", method, METHODS)
    if method == "thesis" and not (target is None and pairs is None):
        raise UsageError("the thesis's method learns from the source text alone")
    if rules is not None and target is not None:
        raise UsageError("rules are for text with no translation")
    if pairs is None and target is not None and columns is not None:
        raise UsageError("columns are those of the pairs or of one file, but neither was given")
    thread_count(threads)
    check_one_stdin(text, target, pairs, lexicon, rules)
    given_rules = None if rules is None else read_rules(rules)
    sentences, translations = read_sides(text, target, columns if pairs is None else None)
    if lexicon is not None and pairs is None and translations is None:
        raise UsageError("a lexicon needs pairs or a translation, from which to learn spelling")
    tokens = Tokens.of(sentences)
    scripts = _scripts(tokens)
    if not scripts:
        raise InputError(f"{name_of(text)} has no words to train on")
    if translations is None and "Latin" in scripts and len(scripts) > 1:
        _log.warning(
            "%s is in %s script; if it holds a translation too, give that as a second file",
            *(name_of(text), listed(scripts)),
        )
    source = _SourceText(tokens=tokens, scripts=scripts, is_eligible=tokens.in_scripts(scripts))
    lists = read_lists(pairs, columns, lexicon, scripts)
    examples = None
    if translations is not None and method != "thesis" and rules is None:
        examples = _linked_examples(source, sentences, translations, lists, threads)
    with _single_blas_thread():
        if method == "thesis":
            return Identifier(TermTagger(_fit_thesis(source, given_rules), scripts))
        examples = examples or _guessed_examples(source, given_rules, lists, threads)
        classifier = TermClassifier.fit(examples, source.is_eligible, threads)
        return Identifier(TermTagger(classifier, scripts))


def _linked_examples(
    source: _SourceText,
    sentences: Sequence[Sentence],
    translations: Sequence[Sentence],
    lists: TrainingLists,
    threads: int | None,
) -> LabelledTokens | None:
    """Tokens labelled by the aligner and the miner. None if there is nothing to mine."""
    tokens = source.tokens
    aligned = align(_lines(sentences), _lines(translations), translit=True, threads=threads)
    targets, links = (one.words for one in translations), (one.links for one in aligned)
    found = label_by_links(tokens, targets, links, threads)
    n_terms = int((found.labels[source.is_eligible[tokens.ids]] > 0.5).sum())
    if not n_terms:
        _log.warning("no transliterations were mined, so the translation is not used")
        return None
    _log.info("the translation spells %s of %s", f"{n_terms:,}", counted(len(tokens.ids), "token"))

    def pair_evidence(chosen: Bools) -> PairEvidence:
        words = found.targets_in(chosen).union(lists.lexicon)
        return _pair_evidence(found.pairs_in(chosen).union(lists.pairs), words, threads)

    return LabelledTokens(
        tokens=tokens, labels=found.labels, weights=found.weights, pair_evidence=pair_evidence
    )


def _guessed_examples(
    source: _SourceText, rules: dict[str, float] | None, lists: TrainingLists, threads: int | None
) -> LabelledTokens:
    tokens = source.tokens
    if rules is None:  # Pairs show what terms look like better than rare n-grams do.
        rules = {} if lists.pairs else _learned_rules(source)
    is_sure = _sure_words(rules, source)
    if not lists.pairs and not tokens.is_tagged.any():
        _log.warning("plain text alone teaches little; give pairs or a translation if you can")
    pair_evidence = _pair_evidence(lists.pairs, lists.lexicon, threads)
    labels = guess_labels(tokens, source.is_eligible, is_sure, pair_evidence, threads)
    return LabelledTokens(
        tokens=tokens,
        labels=labels,
        weights=np.ones(len(labels)),
        pair_evidence=lambda _: pair_evidence,
    )


def _fit_thesis(source: _SourceText, rules: dict[str, float] | None) -> RulesAndContexts:
    rules = _learned_rules(source) if rules is None else rules
    is_sure = _sure_words(rules, source)
    if not is_sure.any():
        raise InputError("the rules pick no word to learn from; give more text or other rules")
    return RulesAndContexts.fit(source.tokens, rules, is_sure[source.tokens.ids])


def _learned_rules(source: _SourceText) -> dict[str, float]:
    tokens, _, is_eligible = source
    is_name = 2 * np.bincount(tokens.ids, tokens.tags == PROPER) > tokens.counts
    return learn_rules(tokens.chosen(is_eligible), tokens.counts[is_eligible], is_name[is_eligible])


def _sure_words(rules: dict[str, float], source: _SourceText) -> Bools:
    """Which words the rules make sure terms, with a note of how many."""
    is_sure = picked_by(rules, source.tokens, source.is_eligible)
    if rules:
        level = logging.INFO if is_sure.any() else logging.WARNING
        picked = counted(int(is_sure.sum()), "word")
        _log.log(level, "%s picked %s", counted(len(rules), "rule"), picked)
    return is_sure


def _pair_evidence(
    pairs: Collection[Pair], lexicon: Iterable[str], threads: int | None
) -> PairEvidence:
    terms = frozenset(
        word for source, _ in pairs for word in source.split() if len(word) <= MAX_WORD_LENGTH
    )
    engine = train_quietly(sorted(pairs), order=_MATCHER_ORDER, threads=threads)
    if engine is None:
        return PairEvidence(listed=terms)
    words = [*lexicon, *(word for _, target in pairs for word in target.split())]
    return PairEvidence(listed=terms, matcher=LexiconMatcher(engine, words))


def _lines(sentences: Sequence[Sentence]) -> list[str]:
    """A word of CoNLL-U may hold spaces, but must stay one token."""
    return [" ".join([word.replace(" ", "") or "_" for word in s.words]) for s in sentences]


def _scripts(tokens: Tokens) -> list[str]:
    """The scripts that the language is written in, as against those of quoted foreign words."""
    weighted = zip(tokens.words, tokens.counts.tolist(), strict=True)
    shares = script_shares(item for item in weighted if len(item[0]) <= MAX_WORD_LENGTH)
    if "Hiragana" in shares:  # Japanese keeps a script for terms, however few they are.
        shares["Katakana"] = shares.get("Katakana", 0.0) + shares["Hiragana"]
    least = _MIN_SCRIPT_SHARE * sum(shares.values())
    return sorted(script for script, share in shares.items() if share >= least)


def _single_blas_thread() -> AbstractContextManager[Any]:
    """Sums in scikit-learn must not depend on the number of cores."""
    try:
        import_module("sklearn.cluster")  # Only libraries that are loaded can be limited.
        from threadpoolctl import threadpool_limits
    except ImportError as error:
        raise MtplugError(f"training an identifier needs scikit-learn ({error})") from None
    limits: AbstractContextManager[Any] = threadpool_limits(1)
    return limits
