"""hMETIS hypergraphs.

Each edge is an item, and the edge's weight is its value. Each vertex is a dimension, and the
vertex's weight is its capacity.
"""

from functools import partial
from itertools import chain, filterfalse

from hardpack.files.capacities import relative_vector
from hardpack.files.number_lines import InstanceBuilder, Line, NumberLines
from hardpack.files.text import Source
from hardpack.game.adversary_protocol import MAX_ITEMS
from hardpack.game.instances import Instance
from hardpack.model.items import Item
from hardpack.model.vectors import MAX_DIM
from hardpack.rationals import ONE

COUNTS_FROM_ONE = "hMETIS counts vertices from 1"


def read_hmetis(file: NumberLines) -> list[InstanceBuilder]:
    source, (line, header) = file.source, file.header
    # In the format code, 1 means that edges have weights, 10 that vertices do, and 11 both.
    code = header[2].lstrip("0") if len(header) == 3 else ""
    if len(header) not in (2, 3) or code not in ("", "1", "10", "11"):
        raise source.error(line, "expected the header: edges, vertices, and perhaps 1, 10 or 11")
    count = file.count(0, "the number of edges", MAX_ITEMS)
    vertices = file.count(1, "the number of vertices", MAX_DIM)
    body = file.body(count + vertices * (code in ("10", "11")))
    for line, words in body[count:]:
        if len(words) != 1:
            raise source.error(line, "expected the weight of one vertex")
    has_values = code.endswith("1")
    edges = [(line, words[1:]) for line, words in body[:count]] if has_values else body[:count]
    dims: dict[str, int] = {}
    for line, words in edges:
        if not words:
            raise source.error(line, "the edge has no vertices; is the file truncated?")
        for word in filterfalse(dims.__contains__, words):
            dims[word] = _vertex(source, word, line, vertices) - 1
    values = [words[0] if has_values else "1" for _, words in body[:count]]
    return [partial(_build, source, edges, dims, values, body[count:])]


def _vertex(source: Source, word: str, line: int, vertices: int) -> int:
    if word == "0":
        raise source.error(line, f"a vertex is 0, but {COUNTS_FROM_ONE}; add 1 to each")
    is_simple = word.isascii() and word.isdecimal() and len(word) < 11 and word[0] != "0"
    vertex = (
        int(word) if is_simple else source.integer(word, line, "a vertex", least=1, most=10**300)
    )
    if vertex > vertices:
        raise source.error(line, f"a vertex is {word}, but the header announces {vertices:,}")
    return vertex


def _build(
    source: Source,
    edges: list[Line],
    dims: dict[str, int],
    value_texts: list[str],
    capacity_lines: list[Line],
) -> Instance:
    sizes = [len(set(words)) for _, words in edges]
    if source.check_nonzeros:
        source.check_nonzeros(sum(sizes))
    for (line, words), size in zip(edges, sizes, strict=True):
        if size < len(words):
            source.warn(line, "a vertex stands twice in this edge, and counts once")
            break
    values = source.numbers(value_texts, [line for line, _ in edges], "an edge's weight")
    texts = list(chain.from_iterable(words for _, words in capacity_lines))
    stated = source.numbers(texts, [line for line, _ in capacity_lines], "a vertex's weight")
    capacities = dict(enumerate(stated))
    items = [
        Item(relative_vector(((dims[word], ONE) for word in words), capacities), value, id=index)
        for index, ((_, words), value) in enumerate(zip(edges, values, strict=True))
    ]
    return Instance(items, name=source.name)
