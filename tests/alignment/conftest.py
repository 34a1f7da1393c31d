import pytest
from support import EXAMPLES, lines_of

import mtplug


@pytest.fixture(scope="session")
def example():
    """The lines of the example corpus."""
    return lines_of(EXAMPLES / "corpus.en"), lines_of(EXAMPLES / "corpus.hi")


@pytest.fixture(scope="session")
def aligned(example):
    """The example corpus, aligned with transliteration."""
    return mtplug.align(*example, translit=True)


@pytest.fixture
def small_shards(monkeypatch):
    """Makes the example corpus a dozen shards, most of which wait on disk."""
    monkeypatch.setattr("mtplug.alignment.corpus.shards._SHARD_CELLS", 5000)
    monkeypatch.setattr("mtplug.storage.spool.MAX_BYTES_IN_MEMORY", 10_000)
