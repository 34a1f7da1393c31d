"""The ways to print an alignment, each as one line."""

import json
import math
from collections.abc import Callable

from mtplug._facade import unwrap
from mtplug.alignment.results import Alignment


def _words(alignment: Alignment) -> str:
    source, target = alignment.source, alignment.target
    return " ".join(f"{source[i]}<->{target[j]}" for i, j in alignment.links)


def _probabilities(alignment: Alignment) -> str:
    weighted = zip(alignment.links, alignment.probabilities, strict=True)
    return " ".join(f"{i}-{j}:{probability:.3f}" for (i, j), probability in weighted)


def _json(alignment: Alignment) -> str:
    record = {
        "source": alignment.source,
        "target": alignment.target,
        "links": alignment.links,
        "probabilities": [round(probability, 4) for probability in alignment.probabilities],
        "score": round(alignment.score, 4) if math.isfinite(alignment.score) else None,
    }
    shard, _ = unwrap(alignment)
    if shard.raw:
        record |= {"source_spans": alignment.source_spans, "target_spans": alignment.target_spans}
    return json.dumps(record, ensure_ascii=False)


def format_tokens(alignment: Alignment) -> str:
    """The tokens that the links count, as a line that `align` and fast_align read."""
    return f"{' '.join(alignment.source)} ||| {' '.join(alignment.target)}"


FORMATS: dict[str, Callable[[Alignment], str]] = {
    "links": str,
    "words": _words,
    "probabilities": _probabilities,
    "json": _json,
}
