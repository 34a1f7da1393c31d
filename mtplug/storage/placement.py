"""Deciding which worker of a cluster holds each shard."""

from collections import Counter
from collections.abc import Mapping, Sequence


def assign_shards(holders: Sequence[str | None], threads: Mapping[str, int]) -> list[str]:
    """Give each worker a share in proportion to its threads, moving as few shards as possible.

    `holders` names each shard's present worker, if it has one. A pass takes the shards in order,
    so a worker's shards are spread evenly over that order, and all workers are busy at once.
    """
    held: dict[str, list[int]] = {worker: [] for worker in threads}
    for number, holder in enumerate(holders):
        if holder is not None and holder in held:
            held[holder].append(number)
    shares = _shares(len(holders), threads, held)
    assigned: dict[int, str] = {}
    turns: list[tuple[float, str]] = []
    for rank, (worker, numbers) in enumerate(held.items()):
        phase = (rank + 0.5) / len(held)  # So that workers do not give up neighbouring shards.
        excess = len(numbers) - shares[worker]
        given_up = {numbers[int((k + phase) * len(numbers) / excess)] for k in range(excess)}
        assigned |= {number: worker for number in numbers if number not in given_up}
        turns += [((k + phase) / -excess, worker) for k in range(-excess)]
    takers = (worker for _, worker in sorted(turns))
    return [assigned.get(number) or next(takers) for number in range(len(holders))]


def _shares(n_shards: int, threads: Mapping[str, int], held: dict[str, list[int]]) -> Counter[str]:
    """Each thread gets one shard before any gets a second. A tie goes to who holds one already."""
    n_rounds = n_shards // sum(threads.values()) + 1
    places = sorted(
        (k // n_threads, k >= len(held[worker]), k, worker)
        for worker, n_threads in threads.items()
        for k in range(n_rounds * n_threads)
    )
    return Counter(worker for *_, worker in places[:n_shards])
