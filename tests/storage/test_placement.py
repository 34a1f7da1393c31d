import random
from collections import Counter

from mtplug.storage.placement import assign_shards


def test_new_shards_are_dealt_in_turn():
    assert "".join(assign_shards([None] * 6, dict.fromkeys("abc", 1))) == "abcabc"
    assert sorted(assign_shards([None] * 2, {"a": 8, "b": 8})) == ["a", "b"]
    assert assign_shards([], {"a": 1}) == []


def test_a_new_worker_takes_shards_from_all_over_the_pass():
    before = assign_shards([None] * 440, dict.fromkeys("abcdefghij", 1))
    after = "".join(assign_shards(before, dict.fromkeys("abcdefghijz", 1)))
    assert after.count("z") == 40
    assert max(map(len, after.split("z"))) < 22


def test_shares_follow_the_threads_and_no_worker_both_gives_and_takes():
    rng = random.Random(0)
    for _ in range(200):
        holders = rng.choices([None, *"abcde"], k=rng.randrange(40))
        threads = {worker: rng.randint(1, 4) for worker in rng.sample("abcdef", rng.randint(1, 6))}
        assigned = assign_shards(holders, threads)
        n_rounds, counts = len(holders) // sum(threads.values()), Counter(assigned)
        assert counts.keys() <= threads.keys()
        assert all(n_rounds * n <= counts[one] <= (n_rounds + 1) * n for one, n in threads.items())
        moves = [(old, new) for old, new in zip(holders, assigned, strict=True) if old != new]
        assert not {old for old, _ in moves} & {new for _, new in moves}
        assert assign_shards(assigned, threads) == assigned
