"""Reads a written-up proof as a referee would: from its text alone, and with the checker."""

import itertools
import json
import random
import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import yao
from adversary import Adaptive, Compact
from hardpack import Budget, Coverage, Distribution, Instance, Item, checker
from tests.yao.exact.test_proofs import proof_of_strategy
from yao.exact import cases


def markdown(proof):
    yao.save_proof(proof, "proof.md")
    return Path("proof.md").read_text(encoding="utf-8")


def numbers(text):
    """The numbers of the names in a list such as {x1, ..., x6, x9}."""
    found = []
    for dots, number in re.findall(r"(\.\.\., )?[xd](\d+)", text):
        found += range(found[-1] + 1 if dots else int(number), int(number) + 1)
    return found


def tables(text):
    blocks = (block.splitlines()[2:] for block in text.split("\n\n") if block.startswith("|"))
    return [[[cell.strip() for cell in row.split("|")[1:-1]] for row in rows] for rows in blocks]


def read_items(rows):
    items = {}
    for name, description in (row[i : i + 2] for row in rows for i in range(0, len(row), 2)):
        weights, value = {}, "1"
        for part in filter(None, description.split("; ")):
            if part.startswith("value"):
                value = part.split()[1]
            else:
                weights |= dict.fromkeys(numbers(part), part.split()[0])
        items |= dict.fromkeys(numbers(name), (weights, value))
    return items


def expanded(text, bound):
    """The proof file that the text describes, with each "as in case" played out as it says."""
    item_rows, rows = tables(text)
    items, by_number = read_items(item_rows), {}
    for number, held, came, offers, keeps, then in rows:
        if number:
            replies = []
            by_number[int(number)] = numbers(held), numbers(came), numbers(offers), replies
        replies += [(numbers(kept), then) for kept in keeps.split(" or ")]
    all_dims = {dim for weights, _ in items.values() for dim in weights}
    listed, nodes = {}, []

    def index(name, renaming):
        weights, value = items[name]
        renamed = sorted((str(renaming[dim]), weight) for dim, weight in weights.items())
        return listed.setdefault((tuple(renamed), value), len(listed))

    def add_case(number, renaming, holds, known):
        held, came, offers, replies = by_number[number]
        held, came, offers = ([index(i, renaming) for i in part] for part in (held, came, offers))
        assert sorted(held) == sorted(holds) and Counter(held + came) <= Counter(known)
        known, first = held + came + offers, len(nodes)
        for offer in offers[:-1]:
            nodes.append({"held": held, "offer": offer, "next": [len(nodes) + 1]})
            [held] = only_reply(held, offer)
        nodes.append(node := {"held": held, "offer": offers[-1], "next": []})
        for kept, then in replies:
            kept = [index(i, renaming) for i in kept]
            if then.startswith("pack"):
                packing = [index(i, renaming) for i in numbers(then)]
                assert Counter(packing) <= Counter(known)
                node["next"].append(len(nodes))
                nodes.append({"held": kept, "packing": packing})
                continue
            target, moved = int(re.search(r"case (\d+)", then)[1]), {}
            if then.startswith("as in"):
                moved = {d: d for i in itertools.chain(*by_number[target][:2]) for d in items[i][0]}
                moved |= {int(a): int(b) for a, b in re.findall(r"d(\d+)→d(\d+)", then)}
            rest = sorted(all_dims - moved.keys()), sorted(all_dims - set(moved.values()))
            moved |= zip(*rest, strict=True)
            composed = {dim: renaming[moved[dim]] for dim in all_dims}
            node["next"].append(add_case(target, composed, kept, known))
        return first

    def document():
        return {
            "format_version": 1,
            "against": "deterministic",
            "bound": str(bound),
            "objective": {"type": "linear"},
            "items": [{"weights": dict(weights), "value": value} for weights, value in listed],
            "nodes": nodes,
        }

    def only_reply(held, offer):
        return map(list, checker.Proof(document(), 10**9).replies(tuple(held), offer))

    add_case(1, {dim: dim for dim in all_dims}, [], [])
    return json.dumps(document())


def referee(proof, text):
    theorem = yao.Proof(expanded(text, proof.bound)).theorem
    assert theorem.items == proof.theorem.items and theorem.dimensions <= proof.theorem.dimensions


def random_strategy(seed):
    """Each offer meets a dimension of something held, so that many positions are alike."""
    rng = random.Random(seed)
    weights = ("3/4", "3/4", "1/2", "1/3")
    plan = [(*rng.choices(weights, k=2), rng.choice((1, 1, 2)), rng.randrange(3)) for _ in range(6)]

    def offer(history):
        if len(history) == len(plan):
            return None
        old_weight, new_weight, value, choice = plan[len(history)]
        dims = sorted(d for i in history[-1][1] for d in history[i][0].dims) if history else [0]
        fresh = len(history) + 1 if seed % 4 else 7 + len(history) % 2
        return Item({fresh: new_weight} | {int(dims[choice % len(dims)]): old_weight}, value)

    return proof_of_strategy(offer)


def test_the_k2_proof_is_still_a_proof_when_its_renamings_are_played_out(write):
    proof = yao.read_proof("k2-deterministic")
    text = markdown(proof)
    referee(proof, text)
    assert text.count("| as in case") > 10 and len(proof.outline().lines()) < 170


def test_so_is_any_other_strategy(write):
    merged = 0
    for proof in [yao.prove(Adaptive(4)), *map(random_strategy, range(40))]:
        referee(proof, text := markdown(proof))
        merged += "| as in case" in text
    assert merged > 10


def test_the_referee_rejects_each_renaming_with_an_arrow_left_out(write):
    proof = yao.prove(Adaptive(3))
    text = markdown(proof)
    arrows = list(re.finditer(r"d\d+→d\d+", text))
    assert arrows
    for arrow in arrows:
        with pytest.raises((AssertionError, ValueError)):
            referee(proof, text[: arrow.start()] + text[arrow.end() :])


def test_the_referee_rejects_a_merge_that_forgets_the_earlier_items(write, monkeypatch):
    monkeypatch.setattr(cases.Case, "earlier", [])
    proof = yao.read_proof("k2-deterministic")
    with pytest.raises(AssertionError):
        referee(proof, markdown(proof))


def test_a_search_for_renamings_that_gives_up_leaves_a_longer_proof(write, monkeypatch):
    proof = yao.prove(Adaptive(3))
    monkeypatch.setattr(cases, "_MAX_WEIGHTS_TOTAL", -1)
    referee(proof, text := markdown(proof))
    assert "as in case" not in text.lower()


def test_the_marked_play_has_the_least_ratio():
    for proof in map(random_strategy, range(8)):
        *_, last = (branch for branch, _ in proof.outline().walk() if branch.is_best)
        assert Fraction(last.ending.split()[-1]) == proof.bound


@pytest.mark.parametrize("name", ["compact", "k2-randomized"])
def test_a_written_distribution_has_its_sequences_and_the_best_value(write, name):
    proof = yao.prove(Compact(3)) if name == "compact" else yao.read_proof(name)
    text = markdown(proof)
    item_rows, rows = tables(text)
    items = {number: Item(*parts) for number, parts in read_items(item_rows).items()}
    sequences = [[items[number] for number in numbers(row[1])] for row in rows]
    bound = yao.best_response(Distribution(sequences, [row[0] for row in rows])).bound
    assert bound.ratio == proof.bound
    assert bound.opt == sum(Fraction(row[0]) * Fraction(row[2].split()[-1]) for row in rows)
    assert f"= {checker.short(bound.best_online, 'ROUND_CEILING')}." in text.replace("\\", "")


def test_a_write_up_says_what_is_taken_on_trust(write):
    proof = yao.Proof(yao.prove(Adaptive(2)).text, "my_rule", ("it is deterministic",))
    assert r"That it came from my\_rule assumes that it is deterministic." in markdown(proof)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_the_k2_proof_takes_three_pages(write):
    odd = ["x1", "a_b & 100% ε \\end{document}"]
    others = [
        yao.prove(Instance([Item({0: 1}, covers=odd), Item({0: 1})], Coverage({odd[1]: 2}))),
        yao.Proof(proof_of_strategy(lambda history: None, Budget(3)).text, "$#", ("a ≤ b",)),
        yao.prove(Compact(3)),
    ]
    names = (f"proof{number}.tex" for number in itertools.count())
    for proofs, pages in (([yao.read_proof("k2-deterministic")], "(3 pages"), (others, "page")):
        body = ""
        for proof, name in zip(proofs, names, strict=False):
            yao.save_proof(proof, name)
            body += rf"\input{{{name}}}"
        start = r"\documentclass{article}\usepackage{longtable}\begin{document}"
        command = [
            "pdflatex",
            "-halt-on-error",
            write("main.tex", start + body + r"\end{document}"),
        ]
        done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
        assert done.returncode == 0 and pages in done.stdout, done.stdout[-2000:]
