import pytest
from unspaced import made_up

from mtplug.alignment.align import align
from mtplug.alignment.aligner import Aligner
from mtplug.text.tokens.raw import split_raw


def spelled(alignment, words, pieces, *, is_swapped=False):
    """Each capitalised word with the text of all that it is linked to."""
    links = sorted(link[::-1] if is_swapped else link for link in alignment.links)
    return {
        (word, "".join(pieces[j] for i, j in links if i == place))
        for place, word in enumerate(words)
        if word.istitle()
    }


@pytest.fixture(scope="module")
def trained():
    english, chinese, names = made_up("Chinese", 300)
    return align(english, chinese, raw=True, translit=True, threads=1), english, chinese, names


def test_a_name_in_raw_text_is_linked_to_all_its_pieces(trained):
    alignments, english, chinese, names = trained
    n_whole = sum(
        spelled(alignment, one.split(), split_raw(other)) <= names
        for alignment, one, other in zip(alignments, english, chinese, strict=True)
    )
    assert n_whole > 0.95 * len(english)


def test_a_saved_model_links_new_names_and_agrees_with_training(trained, tmp_path):
    alignments, english, chinese, _ = trained
    alignments.aligner.save(tmp_path / "model")
    aligner = Aligner.load(tmp_path / "model")
    one, other = "today Kumitanaru Sirama said", "今天库米塔纳鲁西拉马表示"
    [alignment, *empty] = aligner.align([one, "", "we"], [other, "我们", "12"])
    found = spelled(alignment, one.split(), split_raw(other))
    assert found == {("Kumitanaru", "库米塔纳鲁"), ("Sirama", "西拉马")}
    assert len(empty) == 2
    again = aligner.align(english, chinese)
    assert [each.links for each in again] == [each.links for each in alignments]


def test_tokenised_text_with_the_pieces_in_the_source():
    english, japanese, names = made_up("Japanese", 300)
    pieces = [split_raw(line) for line in japanese]
    alignments = align(list(map(" ".join, pieces)), english, translit=True, threads=1)
    n_whole = sum(
        spelled(alignment, line.split(), tokens, is_swapped=True) <= names
        for alignment, line, tokens in zip(alignments, english, pieces, strict=True)
    )
    assert n_whole > 0.95 * len(english)
