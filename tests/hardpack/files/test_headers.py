import re

import pytest

from hardpack import InputError, Item, read_instance
from tests.hardpack.files.test_formats import contents

HEAD, ROOM, ROWS = "name,value,weight\n", "capacity,,10\n", "a,8,6\nb,7,5\nc,6,5\n"
TABLE = HEAD + ROOM + ROWS
MEANT = contents([Item({0: "0.6"}, 8), Item({0: "0.5"}, 7), Item({0: "0.5"}, 6)])


def beside(table, *cells, first=False):
    rows = zip(table.splitlines(), cells, strict=True)
    return "".join(f"{cell},{row}\n" if first else f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        *(
            (TABLE.replace("value", word), f"'{word}' was read as the value")
            for word in ("profit", "Values", "Utilities", "Profit (EUR)", "item_value", "price")
        ),
        *(
            (TABLE.replace("name", word), f"'{word}' was read as the name")
            for word in ("names", "Item", "Job Name", "id", "Artikel")
        ),
        *(
            (TABLE.replace("capacity", word), f"'{word}' was read as the capacities")
            for word in ("Capacity:", "capacity (kg)", "Total capacity", "limit", "Weight limit")
        ),
        (beside(TABLE, "id", "", 1, 2, 3, first=True), "'id' was skipped"),
        (beside(TABLE, "ID", 1, 2, 3, 4, first=True), "'ID' was skipped"),
        (beside(TABLE, "job_id", "", 17, 99, 4), "'job_id' was skipped"),
        (beside(TABLE, "", 0, 1, 2, 3, first=True), "unnamed first column was skipped"),
        (beside(TABLE, "Unnamed: 0", 0, 1, 2, 3, first=True), "'Unnamed: 0' was skipped"),
        (beside(TABLE, "Remarks", "in kg", "see 4", 12, ""), "'Remarks' was skipped"),
        (beside(TABLE, "due", "", "2026-01-02", "2026-02-01", ""), "'due' was skipped"),
        (beside(HEAD + ROWS, "capacity", 10, 10, 10), "the capacity of 'weight'"),
        (beside(HEAD + ROWS, "max_weight", 10, "", ""), "the capacity of 'weight'"),
        ("Capacity: 10\n" + HEAD + ROWS, "was read as the capacity"),
    ],
)
def test_a_table_is_read_as_meant_with_a_note(write, content, note):
    instance = read_instance(write("a.csv", content))
    assert (contents(instance.sequence), instance.warnings) == (MEANT, ())
    assert [item.name for item in instance.sequence] == ["a", "b", "c"]
    assert [note in said for said in instance.notes] == [True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\n0,1\n1,2\n", "line 1: .*edge list.*hmetis"),
        ("node1,node2,weight\na,b,0.5\n", "line 1: .*edge list"),
        (HEAD + ROWS + "Total,21,16\n" + ROOM, "line 5: .*totals"),
        (HEAD + "Sum:,21,16\n" + ROWS + ROOM, "line 2: .*totals"),
        (HEAD + ROWS + "Total,25,19\n" + ROOM, "line 5: .*totals"),
        (TABLE.replace("c,6", "Subtotal A,15,11\nc,6"), "line 5: .*totals"),
        (TABLE + ",21,16\n", "line 6: .*totals"),
        (HEAD + ROWS + "Capacity: 10,,\n", "line 5: .*one cell"),
        (beside(HEAD + ROWS, "capacity", 10, 11, 12), "line 1: .*a row named capacity"),
        (beside(TABLE, "size", "", "3 l", "4 l", "1 l"), "line 3: .*no unit"),
        ("name,profit,gain,x\na,3,4,0.5\n", "both 'profit' and 'gain'"),
        ("a,8,6\nb,7,5\n", "line 1: expected a header"),
    ],
)
def test_an_unclear_table_is_refused_with_the_way_out(write, content, message):
    with pytest.raises(InputError, match=message):
        read_instance(write("a.csv", content))


@pytest.mark.parametrize("word", ["price", "profit", "id", "items", "notes", "source", "budget"])
def test_a_column_with_a_capacity_stays_a_dimension(write, word):
    instance = read_instance(write("a.csv", TABLE.replace("weight", word)))
    assert (contents(instance.sequence), instance.dimension_names) == (MEANT, (word,))


@pytest.mark.parametrize("word", ["sum", "Total Recall", "Max", "budget", "capacity planning"])
def test_an_item_may_have_a_name_like_a_special_row(write, word):
    assert (
        contents(read_instance(write("a.csv", TABLE.replace("b,", f"{word},"))).sequence) == MEANT
    )


@pytest.mark.parametrize(
    ("name", "content", "sign"),
    [
        ("a.csv", beside(TABLE, "year", "", 2020, 2021, 2020), "no item fits.*'year'"),
        ("a.csv", TABLE.replace("10", "5").replace("7,5", "7,9"), "2 of the 3 .*'weight'"),
        ("a.csv", beside(TABLE, "gpu", 4, "", "", ""), "line 2: .*'gpu'.*unused"),
        ("a.csv", HEAD + ROWS + "capacity,10,\n", "line 5: .*under 'value' is unused"),
        ("a.csv", TABLE + "All,21,16\n", "line 6: .*sum of all the others"),
        (
            "a.csv",
            "name,x\né?ä,1\n".encode().replace(b"?", b"\xeb"),
            "line 2: .*0xeb is not valid in this UTF-8",
        ),
        ("a.json", {"capacity": {"memory": 2}, "items": [{"weights": {"ram": 1}}]}, "'memory'"),
        ("a.json", {"items": [{"weights": {"ram": 1}}, {"weights": {"RAM": 1}}]}, "two dimensions"),
        (
            "a.json",
            {
                "objective": {"type": "coverage", "weights": {"Gate": 5}},
                "items": [{"weights": {}, "covers": ["gate"]}],
            },
            "no item covers 'Gate'.*did you mean 'gate'",
        ),
    ],
)
def test_a_sign_of_a_misreading_is_a_warning(write, caplog, name, content, sign):
    warnings = read_instance(write(name, content)).warnings
    assert re.search(sign, warnings[0]) and tuple(caplog.messages) == warnings


def test_a_stray_byte_spoils_no_other_letter(write):
    content = "name,x\nSämî,1\n?,1\n".encode().replace(b"?", b"\xeb")
    assert [item.name for item in read_instance(write("a.csv", content)).sequence] == ["Sämî", "ë"]


def test_a_doubtful_encoding_is_said_even_if_the_file_is_refused(write, caplog):
    with pytest.raises(InputError, match="invalid JSON"):
        read_instance(write("a.json", '{"name": "識嫁表ア"}'.encode("cp932")))
    assert "not UTF-8" in caplog.text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("gap.csv", "value,cpu\n9,0.75\n,0.5\n"),
        ("gap.json", '{"items": [{"value": null, "weights": {"cpu": 0.5}}]}'),
    ],
)
def test_a_missing_value_is_1_with_a_warning(cli, write, name, text):
    result = cli(f"play {write(name, text)}")
    assert result.status == 0 and "was read as 1" in result.err
