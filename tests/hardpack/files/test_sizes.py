import json

import pytest

from hardpack import InputError, read_instance
from hardpack.errors import LimitError
from hardpack.files import csv_instances, json_sizes
from hardpack.files.formats import instance_in
from hardpack.files.text import Source

ITEM = {"name": 'a "[{:', "value": 3, "weights": {"x": 0.5, "y": 0, "z": "1/3"}}


@pytest.fixture(autouse=True)
def a_limit_of_three_items(monkeypatch):
    for module in (csv_instances, json_sizes):
        monkeypatch.setattr(module, "MAX_ITEMS", 3)


@pytest.mark.parametrize(
    "content",
    [
        lambda rows: "name,x\n" + "".join(f"a,{x}\n\n" for x in rows),
        lambda rows: "Title\nname,x\ncapacity,2\n" + "".join(f'"a\nb",{x}\n' for x in rows),
        lambda rows: json.dumps({"items": [{"name": "}{", "weights": {"x": x}} for x in rows]}),
    ],
)
def test_items_are_counted_before_any_is_read(write, content):
    assert len(read_instance(write("a.txt", content([1, 1, 1]))).sequence) == 3
    with pytest.raises(LimitError, match=r"items in a\.txt"):
        read_instance(write("a.txt", content([-1, 1, 1, 1])))


@pytest.mark.parametrize("header", ["1000001 9", "1000001 1 0", "1\n1000001 1 0", "1000001 9 11"])
def test_a_header_past_the_limit_is_enough(write, header):
    with pytest.raises(InputError, match="past the limit of 1,000,000"):
        read_instance(write("a.txt", header + "\n1 2\n"))


@pytest.mark.parametrize(
    "content",
    [
        "id,name,value,x,y,z\n7,1a,3,0.5,0,1/3\n9,2b,3,.05,0.000e+00, 1\n",
        'name;x;y;z\ncapacity;1;1;1\n"3;4\n5;6";0,5;0,0;"1"\nb;1;;1',
        ",x,,y,z\n1,1,,0/3,1\n2,1,,,1\n",
        json.dumps({"capacity": {"x": 2}, "items": [ITEM, ITEM]}),
        "2 3 0\n5 5\n1 1\n0 0.0\n1 1\n2 2 2\n",
        "2 3\n1 2 3 3\n2\n",
    ],
)
def test_the_first_count_of_weights_is_the_true_one(write, content):
    counts = []
    instance = instance_in(Source.read(write("a.txt", content), counts.append))
    assert counts[0] == instance.size().nonzeros == 4
