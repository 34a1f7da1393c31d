import pytest

import mtplug


def test_lambda_is_the_count_that_a_match_adds():
    """Equation 6.3, with p_ti = 1 for an identical token."""

    def table(**options):
        found = mtplug.align(["7 b ||| y 7"], schedule="ibm1:1", **options)
        return {entry[:2]: entry for entry in found.aligner.lexical_table()}

    plain = table()
    total = plain["7", "7"].frequency + plain["7", "y"].frequency
    assert table(translit_weight=3)["7", "7"].forward == pytest.approx(
        (plain["7", "7"].frequency + 3) / (total + 3)
    )
    assert table(translit=True, translit_weight=0) == plain
