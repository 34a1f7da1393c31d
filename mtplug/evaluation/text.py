"""Scoring translations with sacrebleu."""

import logging
from dataclasses import dataclass
from typing import Any

from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.text.corpora.advice import is_unsegmented
from mtplug.text.lines import Text, check_one_stdin, name_of, read_lines

_N_RESAMPLES = 1000  # sacrebleu's default for the paired bootstrap.
_MIN_LINES_TO_JUDGE = 100  # A shorter text needs more than half this many lines to look tokenised.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class TextScores:
    """BLEU and chrF, with sacrebleu's signatures. The rest is None without a baseline."""

    bleu: float
    chrf: float
    n_sentences: int
    bleu_signature: str
    chrf_signature: str
    baseline_bleu: float | None = None
    baseline_chrf: float | None = None
    bleu_p_value: float | None = None
    chrf_p_value: float | None = None

    def __str__(self) -> str:
        rows = (
            ("BLEU", self.bleu, self.baseline_bleu, self.bleu_p_value, self.bleu_signature),
            ("chrF", self.chrf, self.baseline_chrf, self.chrf_p_value, self.chrf_signature),
        )
        return "\n".join(
            f"{name} {score:.2f}  "
            + ("" if baseline is None else f"baseline {baseline:.2f}  p = {p_value:.4f}  ")
            + f"({signature})"
            for name, score, baseline, p_value, signature in rows
        )


def evaluate_text(gold: Text, hypothesis: Text, *, baseline: Text | None = None) -> TextScores:
    """Score raw translations against raw references, with sacrebleu's defaults.

    With `baseline`, a second system's output, a paired bootstrap test (Koehn 2004) gives the
    probability of so large a difference between equal systems.
    """
    from sacrebleu.metrics.bleu import BLEU
    from sacrebleu.metrics.chrf import CHRF

    check_one_stdin(gold, hypothesis, baseline)
    references = list(read_lines(gold))
    if not references:
        raise InputError(f"there are no lines in the gold, {name_of(gold)}")
    lines = _matching_lines(hypothesis, "hypothesis", gold, len(references))
    metrics = {
        "bleu": BLEU(references=[references], force=True),
        "chrf": CHRF(references=[references]),
    }
    if 2 * sum(line.endswith(" .") for line in lines) > max(len(lines), _MIN_LINES_TO_JUDGE):
        _log.warning("%s looks tokenised, which may change its score", name_of(hypothesis))
    if is_unsegmented(references):
        _log.warning("BLEU counts words between spaces, and the gold has next to none; go by chrF")
    fields: dict[str, Any] = {"n_sentences": len(lines)}
    if baseline is not None:
        baseline_lines = _matching_lines(baseline, "baseline", gold, len(references))
    for name, metric in metrics.items():
        if baseline is None:
            fields[name] = metric.corpus_score(lines, None).score
            fields[f"{name}_signature"] = metric.get_signature().format()
        else:
            fields |= _paired_test(name, metric, baseline_lines, lines)
    return TextScores(**fields)


def _matching_lines(text: Text, role: str, gold: Text, n_gold: int) -> list[str]:
    lines = list(read_lines(text))
    if len(lines) != n_gold:
        raise InputError(
            f"the gold ({name_of(gold)}) has {counted(n_gold, 'line')} but the {role} "
            f"({name_of(text)}) has {len(lines):,}; they must match line by line"
        )
    return lines


def _paired_test(name: str, metric: Any, baseline: list[str], lines: list[str]) -> dict[str, Any]:
    from sacrebleu.significance import PairedTest

    systems: Any = [("baseline", baseline), ("hypothesis", lines)]
    signatures, results = PairedTest(systems, {name: metric}, None, "bs", _N_RESAMPLES)()
    ((key, signature),) = signatures.items()
    before: Any
    after: Any
    before, after = results[key]
    return {
        name: float(after.score),
        f"{name}_signature": signature.format(),
        f"baseline_{name}": float(before.score),
        # sacrebleu counts only strictly larger differences, and so finds a tie significant.
        f"{name}_p_value": 1.0 if after.score == before.score else float(after.p_value),
    }
