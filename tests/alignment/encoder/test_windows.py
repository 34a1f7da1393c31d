import pytest

from mtplug.alignment.encoder.windows import cut_windows


@pytest.mark.parametrize("size", [4, 7, 16])
def test_every_subword_is_kept_once_from_a_window_that_sees_it(size):
    for length in range(1, 60):
        windows = cut_windows(length, size)
        assert [at for window in windows for at in window.kept] == list(range(length))
        assert all(set(kept) <= set(seen) and len(seen) <= size for seen, kept in windows)


def test_windows_part_in_the_middle_of_their_overlap():
    assert cut_windows(14, 8) == [(range(8), range(7)), (range(6, 14), range(7, 14))]
