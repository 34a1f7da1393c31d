"""The unigram probability of sentences, which alignment scores are measured against."""

import numpy as np

from mtplug._arrays import Float64s
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.em.model import SIDES, AlignmentModel


def unigram_log_probs(model: AlignmentModel, shard: Shard) -> Float64s:
    """[sentence, side]: the log unigram probability of sentences of the training text."""
    result = np.empty((shard.n_sentences, 2))
    for side, tokens, lengths in zip(
        SIDES, (shard.source, shard.target), shard.lengths(), strict=True
    ):
        language, owners = model.languages[side], np.repeat(np.arange(len(lengths)), lengths)
        logs = np.log(language.frequencies[tokens] / language.n_tokens)
        result[:, side] = np.bincount(owners, logs, len(lengths))
    return result
