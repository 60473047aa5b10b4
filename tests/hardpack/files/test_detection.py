import json
import random
from fractions import Fraction

import pytest

from hardpack import InputError, Item, find_optimum, read_instance
from tests.hardpack.files.test_formats import DATA, contents

PAIRS = "3 10\n8 6\n7 5\n6 5\n"
WEING = "2 3\n10 8 6\n5 6\n3 2 4\n1 4 2\n\n18"


def lines(*rows, gap=" "):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def written(rng, format):
    """A random instance in that format, with small numbers that other formats could read too."""
    n, m = rng.choice([1, 2, 3, 4, 12, 30]), rng.randint(1, 4)
    m, top = 1 if format == "knapsack" else m, rng.choice([1, 2, 5, 20])
    values = [rng.randint(0, top) for _ in range(n)]
    rows = [[rng.randint(0, top) for _ in range(m)] for _ in range(n)]
    rooms = [rng.randint(1, top * rng.choice([1, 5])) for _ in range(m)]
    columns, optimum = list(zip(*rows, strict=True)), rng.choice([0, 1, 10, 11, 37])
    valued = [[value, *row] for value, row in zip(values, rows, strict=True)]
    if format == "csv":
        table = [["name", "value", *"wxyz"[:m]], ["capacity", "", *rooms]]
        text = lines(*table, *(["", *row] for row in valued), gap=rng.choice(",;\t"))
    elif format == "json":
        items = [{"value": v, "weights": dict(enumerate(row))} for v, *row in valued]
        text = json.dumps({"capacity": dict(enumerate(rooms)), "items": items})
    elif format == "knapsack":
        text = lines([n, *rooms], *valued, *[[0] * n] * rng.randint(0, 1))
    elif format == "mknap1":
        text = lines(*[[1]] * rng.randint(0, 1), [n, m, optimum], values, *columns, rooms)
    elif format == "mknap2":
        text = lines([m, n], values, rooms, *columns, [optimum])
    else:
        code, m, size = rng.choice(["", "", "1", "10", "11"]), rng.randint(2, 9), rng.randint(1, 2)
        edges = [sorted(rng.sample(range(1, m + 1), rng.randint(size, 2))) for _ in range(n)]
        rows = [[int(vertex in edge) for vertex in range(1, m + 1)] for edge in edges]
        has_values, has_rooms = code in ("1", "11"), code in ("10", "11")
        values = values if has_values else [1] * n
        rooms = [rng.randint(1, 3) if has_rooms else 1 for _ in range(m)]
        body = [[value] * has_values + edge for value, edge in zip(values, edges, strict=True)]
        text = lines([n, m, code], *body, *[[room] for room in rooms if has_rooms])
    shares = [dict(enumerate(map(Fraction, row, rooms))) for row in rows]
    return text, contents(map(Item, shares, values))


@pytest.mark.parametrize("format", ["json", "csv", "knapsack", "mknap1", "mknap2", "hmetis"])
def test_a_file_is_read_as_it_was_written_or_its_format_is_asked_for(write, format):
    rng, asked = random.Random(format), 0
    for _ in range(120):
        text, expected = written(rng, format)
        try:
            instance = read_instance(write("a.txt", text))
        except InputError as error:
            assert f"--format {format}" in str(error) or "which with --format" in str(error), text
            instance, asked = read_instance("a.txt", format=format), asked + 1
        assert (instance.format, contents(instance.sequence)) == (format, expected), text
    assert asked <= {"json": 0, "csv": 0, "knapsack": 60}.get(format, 30)


@pytest.mark.parametrize(
    ("name", "content", "format", "optimum", "note"),
    [
        ("knap01.txt", PAIRS, "knapsack", 13, "by its name"),
        ("f1_kp_3_10", PAIRS, "knapsack", 13, "by its name"),
        ("a.kp", PAIRS, "knapsack", 13, ""),
        ("a.hgr", PAIRS, "hmetis", 2, ""),
        ("a.txt", "% pairs\n" + PAIRS, "hmetis", 2, "by its % comment"),
        ("a.txt", PAIRS.replace("8", "8.5"), "knapsack", 13, ""),
        ("a.txt", PAIRS + "0 1 1\n", "knapsack", 13, ""),
        ("a.txt", "10 20\n" + "3 4\n" * 10, "knapsack", 15, "by its numbers"),
        ("a.txt", lines([10, 11], *((v, v + 1) for v in range(1, 11))), "hmetis", 5, "its numbers"),
        ("a.dat", WEING + "\n\nWEINGARTNER 1\n", "mknap2", 18, "after the numbers was skipped"),
        ("a.dat", WEING + " WEING1\n", "mknap2", 18, "after the numbers was skipped"),
        ("a.dat", "Problem of 1967\n" + WEING, "mknap2", 18, "before the numbers was skipped"),
    ],
)
def test_a_name_or_a_shape_settles_the_format(write, name, content, format, optimum, note):
    instance = read_instance(write(name, content))
    assert (instance.format, find_optimum(instance).value) == (format, optimum)
    assert [note in said for said in instance.notes] == [True] * bool(note)
    assert not instance.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PAIRS, "could be knapsack or hmetis; say which with --format"),
        ("2 3\n0 1\n1 2\n", "hMETIS counts vertices from 1"),
        ("2 3\n0 1 2\n1 2\n", "line 2: .*hMETIS counts vertices from 1"),
        ("2 3\n1 2 9\n1 2\n", "line 2: a vertex is 9, but the header announces 3"),
        ("3 10\n18 6\n7 x\n6 5\n", "line 3: a weight must be a number"),
        ("3 10\n18 6\n7 5\n6 5\n1 2 1\n", "line 5: .*no packing"),
    ],
)
def test_a_doubt_or_a_fault_is_named(write, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read_instance(write("a.txt", content))
    assert "truncated" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("c a path\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("3 2\n2\n1 3\n2\n", "METIS"),
        ("4 4\n2 3\n1 4\n1 4\n2 3\n", "METIS"),
        ("2\n10 10\n3\n1 2 1\n3 4 1\n5 6 2\n", "vector bin packing"),
        ("0 1\n1 2\n2 3\n", "edge list"),
        ("1 2\n2 3\n", "edge list"),
        ("# a graph\n0\t1\n1\t2\n", "edge list"),
        ("1 2 0.5\n2 3 0.7\n3 1 1\n", "edge list"),
        ("<graphml/>", "XML"),
        ("2\n0 9000000000 5000000000\n1 4000000000 3000000000\n7000000000\n", ""),
        ("3\n2000000 5 7\n3000000 4 4\n5000000 1 2\n10\n", ""),
        ("7000000 7000001\n7000001 2\n2 3\n3 4\n", "edge list"),
        ("3 4\n1 9 2 6\n2\n1 3\n2\n2 4\n3\n1 2 4\n", ""),
        ("Dear reader\nthis is prose\n", ""),
    ],
)
def test_a_foreign_format_is_called_that(write, content, kind):
    with pytest.raises(InputError, match=f"no known format.*{kind}.*json, csv, knap") as refusal:
        read_instance(write("a.txt", content))
    assert "truncated" not in str(refusal.value) and "limit" not in str(refusal.value)


def test_a_file_that_is_one_number_short_may_lack_its_optimum(write):
    with pytest.raises(InputError, match=r"is the optimum missing.*truncated.*no known format"):
        read_instance(write("a.txt", WEING.removesuffix("18")))


@pytest.mark.parametrize(
    ("content", "sign"),
    [
        ("3 10\n1 8 6\n2 7 5\n3 6 5\n", "numbered items"),
        ("2 5\n1 1 2\n2 2\n", "twice in this edge"),
        (PAIRS + "1 1 0\n", "this packing does not fit"),
    ],
)
def test_a_reading_that_its_numbers_speak_against_has_a_warning(write, content, sign):
    assert sign in " ".join(read_instance(write("a.txt", content)).warnings)


@pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "published", "stated"),
    [
        ("f1_l-d_kp_10_269", "295", None),
        ("f5_l-d_kp_15_375", "481.0694", None),
        ("knapPI_3_200_1000_1", "2697", 2697),
    ],
)
def test_published_knapsacks(name, published, stated):
    instance = read_instance(DATA / name)
    found = find_optimum(instance)
    assert found.tight and round(found.value, 4) == Fraction(published)
    assert (instance.format, instance.stated_optimum) == ("knapsack", stated)
