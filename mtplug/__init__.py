"""Transliteration for word alignment and machine translation pipelines.

The names in ``__all__`` are the public API. Subpackages are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mtplug._version import __version__ as __version__

if TYPE_CHECKING:
    from mtplug._errors import InputError as InputError
    from mtplug._errors import ModelError as ModelError
    from mtplug._errors import MtplugError as MtplugError
    from mtplug._errors import UsageError as UsageError
    from mtplug.alignment.align import Alignments as Alignments
    from mtplug.alignment.align import align as align
    from mtplug.alignment.aligner import Aligner as Aligner
    from mtplug.alignment.decoding.symmetrization import symmetrize as symmetrize
    from mtplug.alignment.evidence.ttable import TTable as TTable
    from mtplug.alignment.listings import LexicalEntry as LexicalEntry
    from mtplug.alignment.results import Alignment as Alignment
    from mtplug.alignment.toolchains.exports import write_eflomal_priors as write_eflomal_priors
    from mtplug.alignment.toolchains.exports import write_moses_pairs as write_moses_pairs
    from mtplug.alignment.toolchains.giza.a3 import read_giza_links as read_giza_links
    from mtplug.alignment.toolchains.giza.interpolation import interpolate as interpolate
    from mtplug.alignment.toolchains.moses import write_moses_model as write_moses_model
    from mtplug.compilation.ahead import compile_kernels as compile_kernels
    from mtplug.decoder.results import Choice as Choice
    from mtplug.decoder.results import Explanation as Explanation
    from mtplug.decoder.results import Translation as Translation
    from mtplug.decoder.train import train_translator as train_translator
    from mtplug.decoder.translator import Translator as Translator
    from mtplug.evaluation.links import LinkScores as LinkScores
    from mtplug.evaluation.links import evaluate_links as evaluate_links
    from mtplug.evaluation.pairs import PairScores as PairScores
    from mtplug.evaluation.pairs import evaluate_pairs as evaluate_pairs
    from mtplug.evaluation.tags import TagScores as TagScores
    from mtplug.evaluation.tags import evaluate_tags as evaluate_tags
    from mtplug.evaluation.text import TextScores as TextScores
    from mtplug.evaluation.text import evaluate_text as evaluate_text
    from mtplug.evaluation.words import WordScores as WordScores
    from mtplug.evaluation.words import evaluate_words as evaluate_words
    from mtplug.mining.mine import mine as mine
    from mtplug.mining.miner import CharacterPair as CharacterPair
    from mtplug.mining.miner import Miner as Miner
    from mtplug.mining.other_methods.rules import mine_by_rules as mine_by_rules
    from mtplug.mining.results import MinedPair as MinedPair
    from mtplug.mining.results import MinedPairs as MinedPairs
    from mtplug.ngram.arpa import train_lm as train_lm
    from mtplug.oov.repairer import OovRepairer as OovRepairer
    from mtplug.oov.results import OovReport as OovReport
    from mtplug.oov.results import OovSummary as OovSummary
    from mtplug.oov.results import OovWord as OovWord
    from mtplug.projection.project import project as project
    from mtplug.projection.results import ProjectedSpan as ProjectedSpan
    from mtplug.projection.results import ProjectedText as ProjectedText
    from mtplug.report.links import view_links as view_links
    from mtplug.report.pairs import view_pairs as view_pairs
    from mtplug.report.translation import view_translation as view_translation
    from mtplug.text.lines import TextFile as TextFile
    from mtplug.transliteration.filtering import mine_by_filtering as mine_by_filtering
    from mtplug.transliteration.pair_scores import PairScore as PairScore
    from mtplug.transliteration.ranking import Candidate as Candidate
    from mtplug.transliteration.training import train_transliterator as train_transliterator
    from mtplug.transliteration.transliterator import Transliterator as Transliterator
    from mtplug.ttt.identifier import Identifier as Identifier
    from mtplug.ttt.training import train_identifier as train_identifier

# Each name is imported on first use, so that `mtplug --help` never waits for numba.
_HOMES = {
    "Aligner": "alignment.aligner",
    "Alignment": "alignment.results",
    "Alignments": "alignment.align",
    "Candidate": "transliteration.ranking",
    "CharacterPair": "mining.miner",
    "Choice": "decoder.results",
    "Explanation": "decoder.results",
    "Identifier": "ttt.identifier",
    "InputError": "_errors",
    "LexicalEntry": "alignment.aligner",
    "LinkScores": "evaluation.links",
    "MinedPair": "mining.results",
    "MinedPairs": "mining.results",
    "Miner": "mining.miner",
    "ModelError": "_errors",
    "MtplugError": "_errors",
    "OovRepairer": "oov.repairer",
    "OovReport": "oov.results",
    "OovSummary": "oov.results",
    "OovWord": "oov.results",
    "PairScore": "transliteration.pair_scores",
    "PairScores": "evaluation.pairs",
    "ProjectedSpan": "projection.results",
    "ProjectedText": "projection.results",
    "TTable": "alignment.evidence.ttable",
    "TagScores": "evaluation.tags",
    "TextFile": "text.lines",
    "TextScores": "evaluation.text",
    "Translation": "decoder.results",
    "Translator": "decoder.translator",
    "Transliterator": "transliteration.transliterator",
    "UsageError": "_errors",
    "WordScores": "evaluation.words",
    "align": "alignment.align",
    "compile_kernels": "compilation.ahead",
    "evaluate_links": "evaluation.links",
    "evaluate_pairs": "evaluation.pairs",
    "evaluate_tags": "evaluation.tags",
    "evaluate_text": "evaluation.text",
    "evaluate_words": "evaluation.words",
    "interpolate": "alignment.toolchains.giza.interpolation",
    "mine": "mining.mine",
    "mine_by_filtering": "transliteration.filtering",
    "mine_by_rules": "mining.other_methods.rules",
    "project": "projection.project",
    "read_giza_links": "alignment.toolchains.giza.a3",
    "symmetrize": "alignment.decoding.symmetrization",
    "train_identifier": "ttt.training",
    "train_lm": "ngram.arpa",
    "train_translator": "decoder.train",
    "train_transliterator": "transliteration.training",
    "view_links": "report.links",
    "view_pairs": "report.pairs",
    "view_translation": "report.translation",
    "write_eflomal_priors": "alignment.toolchains.exports",
    "write_moses_model": "alignment.toolchains.moses",
    "write_moses_pairs": "alignment.toolchains.exports",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mtplug' has no attribute {name!r}")
    return getattr(import_module(f"mtplug.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
