"""Phonetic feature vectors as an interlingua (Yao 2014, section 5.3).

The vectors of all that the supplements align with one source letter are averaged. The thesis uses
the means as real-valued features; here they are rounded to five levels, so that they hash as the
other features do.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._extras import import_extra
from mtplug.transliteration import letters

_FEATURES = "syl son cons cont delrel lat nas strid voi ant cor lab hi lo back round"
_SILENT = 6  # The level of a source letter with which no sound is aligned.


class PhoneticFeatures(NamedTuple):
    """IPA letters with their features. A model keeps them, so only training needs panphon."""

    sound_alphabet: Int32s
    sound_vectors: NDArray[np.int8]  # [letter, feature]: 1, -1, or 0 where it does not apply.

    @classmethod
    def from_panphon(cls) -> "PhoneticFeatures":
        panphon = import_extra("panphon", extra="phonetics", needed_by="the interlingua 'features'")
        segments: dict[str, Any] = panphon.FeatureTable().seg_dict
        known = sorted(text for text in segments if len(text) == 1)
        vectors = [[segments[text][name] for name in _FEATURES.split()] for text in known]
        return cls(
            sound_alphabet=letters.code_points("".join(known)),
            sound_vectors=np.array(vectors, np.int8),
        )

    def checked(self) -> "PhoneticFeatures":
        if self.sound_vectors.ndim != 2 or self.sound_alphabet.shape != (len(self.sound_vectors),):
            raise ValueError("its phonetic features do not fit together")
        return self

    def substitutes(self, alphabet: Int32s) -> dict[int, int]:
        """For `str.translate`: the nearest sound in `alphabet` to each one that is not."""
        is_known = np.isin(self.sound_alphabet, alphabet)
        if not is_known.any():
            return {}
        vectors = self.sound_vectors.astype(np.int64)
        distances = np.abs(vectors[~is_known, None] - vectors[is_known]).sum(axis=2)
        nearest = self.sound_alphabet[is_known][distances.argmin(axis=1)]
        return dict(zip(self.sound_alphabet[~is_known].tolist(), nearest.tolist(), strict=True))

    def means(
        self, texts: Sequence[str], starts: Int64s, ends: Int64s
    ) -> tuple[Float64s, Float64s]:
        """The mean vector of each run in the joined `texts`, and 1 if it has any sound, or 0."""
        places = letters.encode(texts, self.sound_alphabet).symbols
        table = np.pad(self.sound_vectors, ((0, 1), (0, 1))).astype(np.int32)
        table[:-1, -1] = 1
        running = np.pad(np.cumsum(table[places], axis=0, dtype=np.int32), ((1, 0), (0, 0)))
        sums = running[ends] - running[starts]
        return sums[:, :-1] / np.maximum(sums[:, -1:], 1), np.minimum(sums[:, -1], 1.0)


def levels(sums: Float64s, n_sounding: Float64s, has_supplement: NDArray[np.bool_]) -> list[Int64s]:
    """For each feature, its mean over the supplements from 1 to 5; 0 if the word has none."""
    divisors, otherwise = np.maximum(n_sounding, 1), has_supplement * _SILENT
    return [
        np.where(n_sounding > 0, np.rint(2 * column / divisors) + 3, otherwise).astype(np.int64)
        for column in sums.T
    ]
