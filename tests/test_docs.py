"""Runs the examples of the README and the docs; tests/doc_examples.py says which."""

import re

import pytest

from tests.doc_examples import page_faults
from tests.oracles import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_the_examples_run_as_shown_in_an_empty_folder(write, page):
    faults = page_faults(page.read_text(encoding="utf-8"))
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("```console\n$ hardpack demo -k 2\n...\nratio 7\n...\n```", "the output differs"),
        ("```sh\nhardpack play examples/jobs.csv\n```", "status 2"),
        ("Try `hardpack check proofs/k2-deterministic.json`.", "status 2"),
        ("| `attack -a mine.py:rule` | slow |", "does not show mine.py"),
        ("```pycon\n>>> 1 + 1\n3\n```", "Expected"),
    ],
)
def test_a_wrong_example_is_found(write, text, fault):
    [found] = page_faults(text)
    assert fault in found


@each_page
def test_the_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")([^)"#]+)', page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
