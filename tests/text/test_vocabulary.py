from mtplug.text.vocabulary import UNKNOWN, Vocabulary


def test_a_vocabulary_keeps_the_first_surface_form():
    vocabulary = Vocabulary()
    assert vocabulary.add_tokens(["Paris", "is", "PARIS"]).tolist() == [0, 1, 0]
    assert (vocabulary.words, vocabulary.surface_forms) == (["paris", "is"], ["Paris", "is"])
    assert vocabulary.find_all(["is", "Paris"]).tolist() == [1, UNKNOWN]
