import math

import numpy as np
import pytest

from mtplug import UsageError
from mtplug._checks import check_choice, check_count, check_range


@pytest.mark.parametrize(
    ("check", "arguments", "message"),
    [
        (check_choice, ("b", ["x", "y", "z"]), "it must be x, y or z, not 'b'"),
        (check_choice, (["x"], {"x"}), "it must be x, not ['x']"),
        (check_range, (1.5,), "it must be from 0 to 1, not 1.5"),
        (check_range, (math.nan,), "it must be from 0 to 1, not nan"),
        (check_range, ("0.5",), "it must be from 0 to 1, not '0.5'"),
        (check_count, (0,), "it must be at least 1, not 0"),
        (check_count, (8, 7), "it must be from 1 to 7, not 8"),
        (check_count, (2.5,), "it must be a whole number, not 2.5"),
    ],
)
def test_a_refusal_gives_the_value_and_what_is_allowed(check, arguments, message):
    with pytest.raises(UsageError) as caught:
        check("it", *arguments)
    assert str(caught.value) == message


def test_the_ends_of_a_range_and_numpy_numbers_pass():
    assert check_range("it", 0) is check_range("it", np.float32(1)) is None
    assert check_count("it", np.int64(7), 7) is None
