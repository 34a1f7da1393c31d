from mtplug.text.vocabulary import (
    CAPITALIZED,
    LOWER_CASE,
    NO_CASE,
    UNKNOWN,
    UPPER_CASE,
    Vocabulary,
    cases_of,
)


def test_a_vocabulary_keeps_the_first_surface_form():
    vocabulary = Vocabulary()
    assert vocabulary.add_tokens(["Paris", "is", "PARIS"]).tolist() == [0, 1, 0]
    assert (vocabulary.words, vocabulary.surface_forms) == (["paris", "is"], ["Paris", "is"])
    assert vocabulary.find_all(["is", "Paris"]).tolist() == [1, UNKNOWN]


def test_tokens_of_one_word_keep_their_own_cases():
    tokens = ["7", "paris", "Paris", "PARIS", "A", "Paris"]
    ids, cases = Vocabulary().add_tokens(tokens), cases_of(tokens)
    assert ids.tolist() == [0, 1, 1, 1, 2, 1]
    assert cases.tolist() == [NO_CASE, LOWER_CASE, CAPITALIZED, UPPER_CASE, *[CAPITALIZED] * 2]
