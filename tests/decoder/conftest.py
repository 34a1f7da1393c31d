import pytest
from support import EXAMPLES

from mtplug.decoder.train import train_translator
from mtplug.decoder.translator import Translator


@pytest.fixture(scope="session")
def translator():
    """One that has learned from its text alone, as those of other languages do."""
    return train_translator(EXAMPLES / "parallel.hi", EXAMPLES / "parallel.ur", builtin=False)


@pytest.fixture(scope="session")
def builtin():
    return Translator.builtin()
