"""Flag the lexicon's translations that hold a word which wordfreq's Urdu list lacks.

Each row of the output has a lemma, its part of speech, the translation and those words. Most are
names and rare words, but a misspelling would be among them.
"""

import argparse
import sys

from wordfreq import get_frequency_dict

from mtplug.lexicon.builtin import hindi_urdu_lexicon
from mtplug.text.normalize import normalize


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    known = set(map(normalize, get_frequency_dict("ur")))
    n_senses = n_flagged = 0
    for entry in hindi_urdu_lexicon().entries():
        for sense in entry.senses:
            n_senses += 1
            if rare := [word for word in sense.lemma.split() if normalize(word) not in known]:
                n_flagged += 1
                print(entry.lemma, entry.part_of_speech, sense.lemma, " ".join(rare), sep="\t")
    print(f"{n_flagged:,} of {n_senses:,} translations are flagged", file=sys.stderr)


if __name__ == "__main__":
    main()
