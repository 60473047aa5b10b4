"""Files that users may hold. They must keep opening, so never rewrite them."""

import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import yao
from algorithms import greedy
from hardpack import check_game, play, read_distribution, read_instance

HERE = Path(__file__).parent


def test_a_saved_game():
    assert check_game(HERE / "game-1.json").valid
    assert play(read_instance(HERE / "game-1.json"), greedy).opt == pytest.approx(2**0.5, abs=1e-5)


def test_a_list_of_sequences():
    hardest = read_distribution(HERE / "sequences-1.json")
    assert yao.best_response(hardest).bound.ratio == Fraction(16733, 13400)


@pytest.mark.parametrize("name", ["sweep-1.csv", "sweep-1-phased.csv"])
def test_a_sweep_continues_as_if_unbroken(tmp_path, name):
    [row] = yao.read_sweep(HERE / name)
    settings = row.adversary, [row.k], [row.algorithm]
    continued = yao.sweep(*settings, trials=40, out=shutil.copy(HERE / name, tmp_path))
    assert continued == yao.sweep(*settings, trials=40)
