import pytest

from mtplug.text.documents.document import Document
from mtplug.text.documents.formats import FORMATS


@pytest.fixture
def rewrite():
    """Change a document with a tool that replaces one word, by default घर with گھر."""

    def run(name, source, new="گھر", old="घर"):
        document = Document(name="doc", format=FORMATS[name], source=source)
        return document.rewritten(lambda lines: (line.replace(old, new) for line in lines))

    return run
