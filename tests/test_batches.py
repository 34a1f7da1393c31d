from mtplug._batches import batches, batches_by_size


def test_batches_hold_every_item_in_order():
    assert list(batches(range(5), 2)) == [[0, 1], [2, 3], [4]]
    assert list(batches([], 2)) == []


def test_a_batch_ends_with_the_item_that_fills_it():
    words = ["a", "bcd", "efgh", "i"]
    assert list(batches_by_size(words, len, 4)) == [["a", "bcd"], ["efgh"], ["i"]]


def test_nothing_is_read_ahead():
    items = iter("abc")
    assert next(batches(items, 1)) == ["a"]
    assert next(batches_by_size(items, len, 1)) == ["b"]
    assert list(items) == ["c"]
