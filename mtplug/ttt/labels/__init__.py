"""Soft labels to train the classifier on, in place of labels made by hand.

With a translation, `links` labels the tokens that the aligner and the miner find transliterated.
Without one, `guesses` estimates labels from spelling, frequency and parts of speech.
"""
