import pytest
from support import EXAMPLES

from mtplug.decoder.train import train_translator
from mtplug.decoder.translator import Translator


@pytest.fixture(scope="session")
def translator():
    return train_translator(EXAMPLES / "parallel.hi", EXAMPLES / "parallel.ur")


@pytest.fixture(scope="session")
def builtin():
    return Translator.builtin()
