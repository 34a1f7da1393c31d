"""Opening files, corpora, word lists, vocabularies, normalisation and tokenising."""
