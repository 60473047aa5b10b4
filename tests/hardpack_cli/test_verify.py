"""`verify` says no more than it checked, and says it once."""

import re
from collections import Counter

import pytest

from yao.claims import CLAIMS


def report(cli, line):
    [claim] = cli(f"verify {line} --json").json["claims"]
    return claim


def test_no_statement_is_about_growth():
    assert not [name for name, claim in CLAIMS.items() if re.search(r"Omega|O\(", claim.statement)]


def test_lemma5_announces_what_it_proves(cli):
    claim = report(cli, "lemma5 -k 100 --slack 0.26 -a greedy")
    assert claim["checks"][0]["stated"] == "about 5.099" and "floor" in claim["statement"]
    assert claim["summary"].startswith("ratio >= 5.099") and "rounded down" in claim["notes"][-1]


@pytest.mark.parametrize(
    "line",
    [
        "theorem3 -k 8 --ell 1",
        "theorem3 -k 3 --ell 1",
        "theorem3 -k 8 --ell 3",
        "corollary13 --ell 2 --block 2",
    ],
)
def test_a_weak_bound_is_inconclusive(cli, line):
    claim = report(cli, f"{line} -a greedy --trials 30")
    assert claim["verdict"] == "inconclusive" and "proved" not in claim["summary"]


@pytest.mark.parametrize("line", ["lemma5 -k 1", "lemma10 -k 1", "theorem4 --ell 2 --trials 40"])
def test_a_ratio_of_one_is_called_trivial(cli, line):
    claim = report(cli, f"{line} -a greedy")
    assert "trivial" in claim["summary"] and any("no hardness" in n for n in claim["notes"])


def test_lemma10_speaks_of_all_algorithms_only_where_it_tried_them(cli, monkeypatch):
    monkeypatch.setattr("yao.claims.deterministic._DEFAULT_K", 3)
    claim = report(cli, "lemma10 -k 50 -a greedy")
    assert "at k = 3" in claim["summary"] and "50" not in claim["summary"]
    assert "At k = 50, nothing is shown" in claim["notes"][-1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("lemma5 -k 2 --trials 9", "--trials has no effect on lemma5"),
        ("claim3.1 --ell 2 --trials 1 -a greedy", "-a has no effect on claim3.1"),
        ("lemma5 lemma6 -k 2 --trials 1 -a greedy", "-a has no effect on lemma6"),
        ("lemma5 theorem4 -k 2 --ell 2 --trials 1", "-k has no effect on theorem4"),
        ("claim3.1 lemma12 -k 300 --trials 1", "lemma12 is checked at k = 201"),
        ("claim3.1(k=300) --trials 1", "claim3.1 is checked at k = 201"),
        ("lemma5(k=2) -k 3", "-k has no effect on lemma5"),
        ("lemma5(k=2) lemma5(k=3)", "only the last are checked"),
    ],
)
def test_an_option_that_was_not_taken_as_given_says_so(cli, line, words):
    assert words in cli(f"verify {line}").err


def test_what_a_sample_takes_on_trust_is_said(cli, write):
    write(
        "my.py",
        "from hardpack import *\nseen = []\ndef f(i, v): return seen.append(1) or discard()",
    )
    line = "verify lemma12 lemma5 --ell 2 -k 1 --trials 3 -a my.py:f"
    sampled, played_once = cli(f"{line} --json").json["claims"]
    assert "keeps between games" in sampled["assumes"][0] and not played_once["assumes"]
    assert "Taken on trust" in cli(line).out


def test_all_claims_end_in_one_table_and_nothing_is_said_twice(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    result = cli("verify -k 3 --ell 2 --trials 2 -a greedy")
    lines = result.out.splitlines()
    names = [line.split()[0] for line in lines[-len(CLAIMS) :]]
    assert names[:3] == ["lemma10", "lemma11", "lemma12"] and set(names) == set(CLAIMS)
    prose = Counter(line for line in lines if len(line) > 40 and "  " not in line)
    assert max(prose.values()) == 1 and "The control tests the sampler" in result.prose


def test_options_that_suit_the_papers_claims_leave_out_the_others(cli):
    result = cli("verify -k 2 --ell 2 --trials 1 -a greedy --slack 1/2000 --json")
    assert "light-items is left out" in result.err
    assert {"lemma10", "graded"} <= {claim["claim"] for claim in result.json["claims"]}
    assert cli("verify light-items --slack 1/2000").status == 2


def test_a_name_may_be_typed_as_two_words(cli):
    assert report(cli, "lemma 10 -k 2 -a greedy")["claim"] == "lemma10"


def test_what_a_bound_rests_on_is_said(cli):
    assert "not in the paper" in report(cli, "lemma12 --ell 2 --trials 1")["notes"][-1]
    assert "paper's block" in report(cli, "lemma11 --ell 2 --block 5 --trials 40")["summary"]
    assert "rests on an argument" in cli("yao compact -k 9").prose
    assert "Lean has checked" in cli("yao graded -k 3").prose
