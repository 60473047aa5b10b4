import pytest

from hardpack import InputError
from hardpack.files.tables import CsvTable
from hardpack.files.text import Source


def test_an_unnamed_first_column_is_the_index():
    table = CsvTable(Source("a.csv", ",K,My Note\n0,2,x\n1,3,\n"), ["k"])
    assert (table.headings, table.columns) == (["K", "My Note"], ["k", "my note"])
    assert (table.index, table.rows) == (["0", "1"], [(2, ["2", "x"]), (3, ["3", ""])])


def test_measurements_with_no_heading_are_no_index():
    with pytest.raises(InputError, match=r"line 2: cell 1, '0\.5', has no header"):
        CsvTable(Source("a.csv", ",k,x\n0.5,2,1\n"), ["k"])
