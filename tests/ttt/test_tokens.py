from mtplug.text.corpora.conllu import Sentence
from mtplug.ttt.tokens import Tokens


def test_neighbours_stop_at_the_ends_of_sentences():
    tokens = Tokens.of([Sentence(words) for words in ([], ["a", "b"], [], ["c"], [])])
    assert tokens.before(tokens.ids, -1).tolist() == [-1, 0, -1]
    assert tokens.after(tokens.ids, -1).tolist() == [1, -1, -1]
