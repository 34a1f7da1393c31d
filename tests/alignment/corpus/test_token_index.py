import random

from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.corpus.token_index import TokenIndex
from mtplug.text.normalize import normalize
from mtplug.text.vocabulary import Vocabulary, cases_of


def test_tokens_get_the_numbers_that_adding_them_one_by_one_gives():
    generator, fast, slow = random.Random(1), Vocabulary(), Vocabulary()
    index = TokenIndex(fast)
    for n_tokens in (0, 1, 3, 50, 0, 2000, 7):
        tokens = [
            "".join(generator.choices("aAbЖж\x00\u00a0\ud800😀", k=generator.randint(1, 4)))
            for _ in range(n_tokens)
        ]
        words, cases = index.add(" ".join([*tokens, ""]), n_tokens)
        assert words.tolist() == [slow.add(normalize(token), token) for token in tokens]
        assert cases.tolist() == cases_of(tokens).tolist()
    assert (fast.words, fast.surface_forms) == (slow.words, slow.surface_forms)


def test_only_spaces_and_tabs_part_tokens_and_unaligned_pairs_have_none():
    pairs = [(" a\tb  c\u00a0d ", "x"), ("", "y"), ("e f g h", "z"), ("a", "x  w")]
    corpus = Corpus(pairs, max_length=3)
    assert corpus.batch(0).tokens == (["a", "b", "c\u00a0d", "a"], ["x", "x", "w"])
    assert corpus.shard(0).source.tolist() == [0, 1, 2, 0]
    assert corpus.shard(0).target_starts.tolist() == [0, 1, 1, 1, 3]
