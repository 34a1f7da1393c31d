import math
import random
from functools import cache

import pytest

from mtplug.mining.other_methods.rule_tables import read_rules
from mtplug.mining.other_methods.rules import edit_costs, mine_by_rules
from mtplug.mining.pairs import WordPairs

RULES = ["# Mine", "max_cost 1.5", "a\tx", "ab c\ty yz\t0.2", "b\t_\t0.1", "_\tzz\t0.3", ""]


def test_costs_match_a_plain_recursion():
    table = read_rules(RULES)

    @cache
    def cost(e, f):
        steps = {(e[:1], ""): 0.6, ("", f[:1]): 0.6, **table.costs}
        options = [
            price + cost(e[len(a) :], f[len(b) :])
            for (a, b), price in steps.items()
            if (a or b) and e.startswith(a) and f.startswith(b)
        ]
        return min(options, default=0)

    rng = random.Random(0)
    pairs = [
        tuple("".join(rng.choices(side, k=rng.randint(1, 4))) for side in ("abc?", "xyz?"))
        for _ in range(500)
    ]
    expected = [cost(*pair) if cost(*pair) < 1.5001 else math.inf for pair in pairs]
    assert edit_costs(table, WordPairs.of(pairs)).tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rules", "good", "bad"),
    [
        ("hi-ur", [("किताब", "کتاب"), ("जाएगा", "جائے گا")], [("पुस्तक", "کتاب")]),
        ("he-en", [("לונדון", "London"), ("ג'ורג'", "George")], [("בית", "house"), ("או", "a")]),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_the_built_in_tables_serve_both_directions(rules, good, bad, step):
    pairs = [pair[::step] for pair in good + bad] + [("a" * 99, "b")]
    assert {pair[:2][::step] for pair in mine_by_rules(pairs, rules=rules)} == set(good)
