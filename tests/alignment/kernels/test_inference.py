"""The kernels against slow twins that follow the equations word for word."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from mtplug.alignment.corpus import count_table
from mtplug.alignment.corpus.count_table import CountTable
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.kernels import jumps as J
from mtplug.alignment.kernels.emissions import EmissionModel, WordParameters
from mtplug.alignment.kernels.inference import KernelParameters, PassOptions, infer

N_WORDS = 30
STRENGTHS = [0.5, 2.0]
LENGTHS = [(1, 1), (1, 5), (5, 1), (3, 4), (8, 9), (14, 3), (15, 16), (31, 20), (47, 33)]


def random_words(random):
    """Two levels: the word, and one key for every three words."""
    keys = np.stack([np.arange(N_WORDS), N_WORDS + np.arange(N_WORDS) // 3]).astype(np.int32)

    def floats(low, high, size):
        return random.uniform(low, high, size).astype(np.float32)

    return WordParameters(
        keys.T.copy(),
        np.stack([floats(5, 30, 2 * N_WORDS), floats(2, 90, 2 * N_WORDS)], axis=1)[keys.T].copy(),
        floats(1, 2, N_WORDS),
        floats(0.01, 0.5, N_WORDS),
        random.randint(1, 9, N_WORDS).astype(np.int32),
        floats(0.2, 1.5, N_WORDS),
    )


def random_model(seed):
    random = np.random.RandomState(seed)
    source, target = random_words(random), random_words(random)
    ids = random.randint(0, N_WORDS, (2, 300))
    weights = random.uniform(0, 3, (2, 300)).astype(np.float32)
    counts = Counts.joined(
        [Counts(source.keys[ids[0], k], target.keys[ids[1], k], *weights) for k in (0, 1)]
    )
    table = CountTable.of(counts.summed())
    jumps = random.uniform(0.3, 2, (2, J.N_FACTORS * J.FACTOR_SIZE)).astype(np.float32)
    return KernelParameters(
        EmissionModel(table, source, target, np.array(STRENGTHS, np.float32)), *jumps
    ), counts


def shard_of(pairs):
    columns = []
    for side in zip(*pairs, strict=True):
        columns += [np.concatenate(side).astype(np.int32), np.cumsum([0, *map(len, side)])]
    return Shard(*columns)


def random_pairs(seed, lengths=LENGTHS):
    random = np.random.RandomState(seed)
    return [[random.randint(0, N_WORDS, n) for n in pair] for pair in lengths]


def slow_emissions(parameters, counts, pair, direction, own_links=(), own_nulls=0):
    """[observed, given], and the empty word's."""
    sides = parameters.emissions.source, parameters.emissions.target
    given, observed = sides[direction], sides[1 - direction]
    table = Counter()
    for e, f, count in zip(
        counts[direction], counts[1 - direction], counts[2 + direction], strict=True
    ):
        table[e, f] += float(count)
    left_out = Counter()
    for *positions, weight in own_links:
        for level in (0, 1):
            e = given.keys[pair[direction][positions[direction]], level]
            table[e, observed.keys[pair[1 - direction][positions[1 - direction]], level]] -= weight
            left_out[e] += weight
    emissions = np.ones((len(pair[1 - direction]), len(pair[direction])))
    for (j, f), (i, e) in itertools.product(
        enumerate(pair[1 - direction]), enumerate(pair[direction])
    ):
        for level in (1, 0):
            count = max(table[given.keys[e, level], observed.keys[f, level]], 0)
            total = max(given.key_counts[e, level, 0] - left_out[given.keys[e, level]], 0)
            above = count * observed.key_counts[f, level, 1] + STRENGTHS[level] * emissions[j, i]
            emissions[j, i] = above / (total + STRENGTHS[level])
        emissions[j, i] *= given.fertilities[e]
    words = pair[1 - direction]
    return emissions, (observed.null_counts[words] - own_nulls) * observed.null_scales[words]


def slow_ibm(emissions, nulls, tension):
    m, n = emissions.shape
    prior = np.exp(-tension * abs((np.arange(n) + 0.5) / n - (np.arange(m)[:, None] + 0.5) / m))
    joint = emissions * prior / prior.sum(axis=1, keepdims=True)
    likelihoods = joint.sum(axis=1) + nulls
    return joint / likelihoods[:, None], np.log(likelihoods).sum()


def slow_transitions(parameters, pair, direction):
    """p[step, from place, to place], and the cells of the factors that each jump uses."""
    sides = parameters.emissions.source, parameters.emissions.target
    given = [0, *sides[direction].classes[pair[direction]], 0]
    observed = [0, *sides[1 - direction].classes[pair[1 - direction]], 0]
    factors = parameters[1 + direction].reshape(J.N_FACTORS, J.N_CLASSES, -1)
    n, m = len(given) - 2, len(observed) - 2
    weights, cells = np.zeros((m + 1, n + 1, n + 2)), {}
    for j, a in itertools.product(range(m + 1), range(n + 1)):
        kinds = {p: min(max(p - a + J.STAY, 0), 15) for p in range(1, n + 2)}
        sharing = Counter(kinds.values())
        for p, kind in kinds.items():
            used = [
                (J.DEPARTURE, given[a]),
                (J.PREVIOUS, observed[j]),
                (J.PRESENT, observed[j + 1]),
            ]
            used += [(J.ARRIVAL, given[p])] * (0 < kind < 15)
            cells[j, a, p] = [(*cell, kind) for cell in used]
            weights[j, a, p] = (
                math.prod(float(factors[cell]) for cell in cells[j, a, p]) / sharing[kind]
            )
    return weights / weights.sum(axis=2, keepdims=True), cells


def slow_hmm(emissions, nulls, transitions):
    """Textbook forward-backward: posteriors of links, the log likelihood, jumps and states."""
    m, n = emissions.shape
    moves = transitions[:m, :, : n + 1] * np.pad(emissions, ((0, 0), (1, 0)))[:, None]
    steps = moves + nulls[:, None, None] * np.eye(n + 1)
    alphas, betas = [np.eye(n + 1)[0]], [transitions[m, :, -1]]
    for j in range(m):
        alphas.append(alphas[-1] @ steps[j])
        betas.insert(0, steps[m - 1 - j] @ betas[0])
    likelihood, jumps = betas[0][0], np.zeros_like(transitions)
    for j in range(m):
        jumps[j, :, :-1] = alphas[j][:, None] * moves[j] * betas[j + 1] / likelihood
    jumps[m, :, -1] = alphas[m] * betas[m] / likelihood
    states = np.array(alphas) * betas / likelihood
    return jumps[:m, :, 1:-1].sum(axis=1), np.log(likelihood), jumps, states


def run(
    parameters,
    pairs,
    *,
    hmm,
    tension=0.0,
    own=None,
    training=False,
    agreement=False,
    links=1e12,
    seed=0,
):
    return infer(
        parameters,
        shard_of(pairs),
        own,
        PassOptions(
            is_hmm=hmm,
            tension=tension,
            links_per_word=links,
            is_training=training,
            by_agreement=agreement,
            counts_jumps=training,
            seed=seed,
        ),
    )


def dense(links, k, pair, direction):
    matrix, rows = np.zeros((len(pair[0]), len(pair[1]))), slice(*links.starts[k : k + 2])
    matrix[links.sources[rows], links.targets[rows]] = (links.forward, links.reverse)[direction][
        rows
    ]
    return matrix if direction else matrix.T


def test_the_slow_hmm_sums_over_every_path():
    (parameters, counts), [pair] = random_model(0), random_pairs(0, [(3, 4)])
    emissions, nulls = slow_emissions(parameters, counts, pair, 0)
    transitions, _ = slow_transitions(parameters, pair, 0)
    links, likelihood = np.zeros((4, 4)), 0
    for path in itertools.product(range(4), repeat=4):  # 0 is the empty word.
        place, weight = 0, 1.0
        for j, to in enumerate(path):
            weight *= transitions[j, place, to] * emissions[j, to - 1] if to else float(nulls[j])
            place = to or place
        weight *= transitions[4, place, -1]
        links[range(4), path] += weight
        likelihood += weight
    posteriors, log_likelihood, *_ = slow_hmm(emissions, nulls, transitions)
    assert posteriors == pytest.approx(links[:, 1:] / likelihood)
    assert log_likelihood == pytest.approx(np.log(likelihood))


@pytest.mark.parametrize("tension", [0.0, 4.0])
def test_ibm_models(tension):
    (parameters, counts), pairs = random_model(1), random_pairs(1)
    found = run(parameters, pairs, hmm=False, tension=tension)
    for (k, pair), direction in itertools.product(enumerate(pairs), (0, 1)):
        posteriors, log_ratio = slow_ibm(
            *slow_emissions(parameters, counts, pair, direction), tension
        )
        assert dense(found.links, k, pair, direction) == pytest.approx(posteriors, abs=1e-5)
        assert found.log_ratios[k, direction] == pytest.approx(log_ratio, abs=1e-3)


def test_hmm_posteriors_and_jump_counts():
    (parameters, counts), pairs = random_model(2), random_pairs(2, LENGTHS[::-1][1:])
    found = run(parameters, pairs, hmm=True, training=True)
    for direction in (0, 1):
        taken = np.zeros((J.N_FACTORS, J.N_CLASSES, 16))
        expected, nulls = np.zeros_like(taken), []
        for k, pair in enumerate(pairs):
            transitions, cells = slow_transitions(parameters, pair, direction)
            emissions = slow_emissions(parameters, counts, pair, direction)
            posteriors, log_ratio, jumps, states = slow_hmm(*emissions, transitions)
            assert dense(found.links, k, pair, direction) == pytest.approx(posteriors, abs=1e-5)
            assert found.log_ratios[k, direction] == pytest.approx(log_ratio, abs=1e-3)
            nulls.extend(1 - posteriors.sum(axis=1))
            leaving = jumps.sum(axis=2)
            for (j, a, p), used in cells.items():
                for cell in used * int(states[j, a] > 0.01):
                    taken[cell] += jumps[j, a, p]
                    expected[cell] += leaving[j, a] * transitions[j, a, p]
        assert found[1 + direction].observed == pytest.approx(taken.ravel(), abs=1e-3)
        assert found[1 + direction].expected == pytest.approx(expected.ravel(), abs=1e-3)
        assert (found.links.target_nulls, found.links.source_nulls)[direction] == pytest.approx(
            nulls, abs=1e-5
        )


def test_a_sentence_is_scored_without_its_own_counts():
    parameters, counts = random_model(3)
    pair = [np.array([4, 5, 4, 20]), np.array([7, 7, 8, 1, 29])]  # Words and keys repeat.
    links = [(0, 0, 0.5), (1, 2, 0.25), (2, 1, 0.75), (3, 4, 9.0)]
    sources, targets, weights = map(np.array, zip(*links, strict=True))
    own = SoftLinks.from_tokens(shard_of([pair]), sources, targets, weights.astype(np.float32))
    own.source_nulls[:] = own.target_nulls[:] = 0.5
    found = run(parameters, [pair], hmm=False, own=own)
    for direction in (0, 1):
        posteriors, _ = slow_ibm(
            *slow_emissions(parameters, counts, pair, direction, links, 0.5), 0
        )
        assert dense(found.links, 0, pair, direction) == pytest.approx(posteriors, abs=1e-4)


def test_a_link_of_negative_weight_adds_a_count_that_the_table_lacks():
    parameters, counts = random_model(3)
    pair = [np.array([4, 9, 4]), np.array([7, 2])]
    pair[1][1] = min(set(range(N_WORDS)) - set(counts.target[counts.source == 4].tolist()))
    weights = np.array([-2], np.float32)
    added = SoftLinks.from_tokens(shard_of([pair]), np.array([0]), np.array([1]), weights)
    found = run(parameters, [pair], hmm=False, own=added)
    for direction in (0, 1):
        emissions = slow_emissions(parameters, counts, pair, direction, [(0, 1, -2)])
        assert dense(found.links, 0, pair, direction) == pytest.approx(
            slow_ibm(*emissions, 0)[0], abs=1e-4
        )


def test_a_bucket_may_hold_more_than_one_vector_of_entries():
    parameters, counts = random_model(8)
    table, [pair] = parameters.emissions.table, random_pairs(8, [(20, 40)])
    crowded = CountTable(np.arange(len(table.rows), dtype=np.int32), *map(np.zeros_like, table[1:]))
    row = np.arange(N_WORDS, dtype=np.int32)  # Word 3 gets all the target words in one bucket.
    counts = Counts.joined([counts, Counts.symmetric(row * 0 + 3, row, np.ones(N_WORDS, "f4"))])
    crowded = crowded._replace(targets=np.zeros(2000, np.int32), values=np.zeros(4000, np.float32))
    count_table._fill(crowded, counts.summed())
    pair[0][0] = 3
    parameters = parameters._replace(emissions=parameters.emissions._replace(table=crowded))
    posteriors, _ = slow_ibm(*slow_emissions(parameters, counts, pair, 0), 0)
    found = run(parameters, [pair], hmm=False)
    assert dense(found.links, 0, pair, 0) == pytest.approx(posteriors, abs=1e-5)


def test_similarities_reweigh_the_emissions_of_both_directions():
    (parameters, counts), [pair] = random_model(9), random_pairs(9, [(5, 17)])
    encoder = np.random.RandomState(9).uniform(-2, 1, (5, 17)).clip(0).astype(np.float32)
    sources, targets = (side.astype(np.int32) for side in np.nonzero(encoder))
    kept, trust = encoder[sources, targets], 0.5
    similarities = Similarities(np.array([0, len(kept)]), sources, targets, kept, kept, trust)
    options = PassOptions(is_hmm=False, tension=0.0, links_per_word=1e12)
    found = infer(parameters, shard_of([pair]), None, options, similarities)
    for direction, probabilities in enumerate((encoder.T, encoder)):
        ratios, nulls = slow_emissions(parameters, counts, pair, direction)
        ratios = ratios ** (1 - 0.7 * trust) * math.exp(-2 * trust)
        posteriors, _ = slow_ibm(ratios * (1 + probabilities / 0.015) ** (1.5 * trust), nulls, 0)
        assert dense(found.links, 0, pair, direction) == pytest.approx(posteriors, abs=1e-5)


def test_agreement_multiplies_the_posteriors():
    (parameters, _), pairs = random_model(4), random_pairs(4, [(6, 7)])
    apart = run(parameters, pairs, hmm=True).links
    agreed = run(parameters, pairs, hmm=True, training=True, agreement=True).links
    assert agreed.forward == pytest.approx(apart.forward * apart.reverse)
    assert agreed.reverse == pytest.approx(agreed.forward)


def test_sampled_links_keep_their_expected_counts():
    (parameters, _), [pair] = random_model(5), random_pairs(5, [(12, 12)])
    whole = dense(run(parameters, [pair], hmm=False).links, 0, pair, 0)
    sampled = run(parameters, [pair] * 3000, hmm=False, training=True, links=2.0).links
    assert sampled.starts[-1] / 3000 < 2.1 * 12
    mean = np.mean([dense(sampled, k, pair, 0) for k in range(3000)], axis=0)
    assert mean == pytest.approx(whole, abs=0.03)


@pytest.mark.parametrize("hmm", [False, True])
def test_a_pair_does_not_depend_on_its_neighbours(hmm):
    (parameters, _), pairs = random_model(6), random_pairs(6, [(40, 50), (0, 0), (3, 2), (17, 14)])
    together = run(parameters, pairs, hmm=hmm, tension=4.0)
    for k, pair in enumerate(pairs):
        alone = run(parameters, [pair], hmm=hmm, tension=4.0)
        for direction in (0, 1):
            assert (
                dense(together.links, k, pair, direction) == dense(alone.links, 0, pair, direction)
            ).all()


@pytest.mark.parametrize("lengths", [(1024, 1024), (1, 1024), (1024, 1)])
def test_the_longest_sentences_neither_overflow_nor_vanish(lengths):
    (parameters, _), [pair] = random_model(7), random_pairs(7, [lengths])
    parameters.emissions.table.values[::7] *= 1e6
    found = run(parameters, [pair], hmm=True)
    assert np.isfinite(found.log_ratios).all()
    for direction, nulls in enumerate((found.links.target_nulls, found.links.source_nulls)):
        assert dense(found.links, 0, pair, direction).sum(axis=1) + nulls == pytest.approx(
            1, abs=1e-3
        )
