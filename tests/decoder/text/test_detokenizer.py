import pytest

from mtplug._facade import unwrap
from mtplug.decoder.text.finishing import OutputPhrase


@pytest.mark.parametrize(
    "phrases",
    [
        [(0, 1, "A"), (1, 3, "B")],
        [(0, 2, "A"), (2, 3, "B")],
        [(0, 1, "A"), (1, 2, ""), (2, 3, "B")],
    ],
)
def test_a_lost_comma_leaves_a_space(builtin, phrases):
    models = unwrap(builtin).models
    tokens, output = models.tokenizer.tokenize("राम,सीता"), [OutputPhrase(*one) for one in phrases]
    assert models.detokenizer.detokenize(tokens, output) == "A B"
