import numpy as np
import pytest
from support import write_lines

from mtplug import InputError, TextFile
from mtplug.text.corpora.links import format_links, read_gold_links, read_links


def test_lines_and_lists_read_alike():
    links = [[(0, 1), (12, 3)], []]
    assert list(read_links([" 0-1 \t12-3 ", ""])) == list(read_links(links)) == links
    assert list(read_links([np.array(links[0]), []])) == links
    assert [format_links(sentence) for sentence in links] == ["0-1 12-3", ""]


def test_sure_and_possible_links():
    ((sure, possible),) = read_gold_links(["0-0 1?1 2p2"])
    assert (sure, possible) == ({(0, 0)}, {(0, 0), (1, 1), (2, 2)})


def test_one_based_links():
    assert list(read_links(["1-2"], one_based=True)) == [[(0, 1)]]
    assert format_links([(0, 1)], one_based=True) == "1-2"
    with pytest.raises(InputError, match="count from 1"):
        list(read_links(["0-2"], one_based=True))


@pytest.mark.parametrize("bad", ["0-", "a-b", "-1-2", "1-2-3", "1:2", "१-२", "9" * 5000 + "-1"])
def test_a_bad_link_is_named_with_its_line(tmp_path, bad):
    with pytest.raises(InputError, match="links, line 2: expected a link"):
        list(read_links(write_lines(tmp_path / "links", ["0-0", f"1-1 {bad}"])))


@pytest.mark.parametrize("bad", [[(0, 1)], [[(0.5, 1)]], [[(-1, 0)]], [[(2**40, 0)]]])
def test_bad_lists_are_refused(bad):
    with pytest.raises(InputError, match="line 1"):
        list(read_links(bad))


def test_files_joined_with_their_byte_order_marks():
    assert list(read_links(["\ufeff0-0", "\ufeff1-4"])) == [[(0, 0)], [(1, 4)]]


def test_probabilities_are_links():
    assert list(read_links(["0-0:1.000 1-2:0.451"])) == [[(0, 0), (1, 2)]]


@pytest.mark.parametrize("one_based", [False, True])
def test_the_shared_tasks_rows_count_from_1(one_based):
    rows = ["0003 2 1", "0001 1 1 S", "0001\t2\t2\tP\t0.5", "0002 0 1 S", ""]
    assert list(read_gold_links(rows, one_based=one_based)) == [
        ({(0, 0)}, {(0, 0), (1, 1)}),
        (set(), set()),
        ({(1, 0)}, {(1, 0)}),
    ]
    with pytest.raises(InputError, match="line 2: expected a row"):
        list(read_links(["1 1 1 S", "0-0"]))


def test_numbered_lines(tmp_path):
    (tmp_path / "gold").write_text("0\t0-0 1-1\n1\t\n2\t0-1\n")
    found = read_links(TextFile(tmp_path / "gold", skip_line_numbers=True))
    assert list(found) == [[(0, 0), (1, 1)], [], [(0, 1)]]
    with pytest.raises(InputError, match="--skip-line-numbers"):
        list(read_links(tmp_path / "gold"))


def test_the_json_that_align_writes_is_read():
    lines = ['{"source": ["a", "b"], "links": [[0, 1], [1, 0]]}', '{"links": []}']
    assert list(read_links(lines)) == [[(0, 1), (1, 0)], []]
    for bad in ('{"source": []}', '{"links": 1}', '{"links": [[0]]}', "{"):
        with pytest.raises(InputError, match="line 3"):
            list(read_links([*lines, bad]))
