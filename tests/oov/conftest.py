import pytest
from support import ROOT

from mtplug import train_lm, train_transliterator
from mtplug.oov.repairer import OovRepairer


@pytest.fixture(scope="session")
def generator(tmp_path_factory):
    """The folder of a Russian to English transliterator."""
    folder = tmp_path_factory.mktemp("oov") / "ru-en"
    train_transliterator(ROOT / "tests/transliteration/names.tsv", columns="2,1").save(folder)
    return folder


@pytest.fixture(scope="session")
def repairer(generator):
    return OovRepairer(generator)


@pytest.fixture
def make_lm(tmp_path):
    def make(lines, order=3):
        train_lm(lines, tmp_path / "lm.arpa", order=order)
        return tmp_path / "lm.arpa"

    return make
