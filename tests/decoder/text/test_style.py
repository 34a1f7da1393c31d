import csv
import io

import pytest

from mtplug import InputError
from mtplug.decoder.text.style import Style
from mtplug.text.data_files import shipped_files


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("shipped", shipped_files("mtplug.decoder", ".style.tsv"))
def test_a_style_is_the_same_after_a_spreadsheet_saved_it(shipped, delimiter, quoting):
    lines, saved = [*shipped, 'mark\t"\t”', "# a note, with a comma"], io.StringIO()
    rows = [[*line.split("\t"), "", "", ""][:4] for line in lines]
    csv.writer(saved, delimiter=delimiter, quoting=quoting).writerows(rows)
    expected = [line for line in lines if line and not line.startswith("#")]
    assert Style.read(saved.getvalue().splitlines()).rows == Style.read(lines).rows == expected


@pytest.mark.parametrize("row", ["marks\ta", "mark\t(", "letters\ta b\tc", "sign", "same\t\ta"])
def test_a_wrong_row_is_named(row):
    with pytest.raises(InputError, match="line 2"):
        Style.read(["# a comment", row])
