"""Trials on real local workers, and on a real Dask cluster on loopback."""

import os
import random
import socket
from pathlib import Path

import pytest

import algorithms
import yao
from adversary import Compact
from hardpack import InputError, PluginError, accept, discard
from yao.sampling import runner, workers

PLUGINS = """
import os
from hardpack import accept, discard
from coin_beside import heads

def gambler(item, view):
    with open({log!r}, "a") as log:
        print(os.getpid(), file=log)
    return accept(view.blockers(item)) if heads(view) else discard()

def crash(item, view):
    raise ValueError("no luck")

def die(item, view):
    os._exit(1)

def hang(item, view):
    while True: pass
"""


@pytest.fixture
def plugin(write, tmp_path):
    write("coin_beside.py", "def heads(view):\n    return view.rng.random() < 0.5")
    write("algorithms.py", PLUGINS.format(log=str(tmp_path / "pids")))
    return lambda name: algorithms.load(f"algorithms.py:{name}")


def local_cluster(count):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=count,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"allowed_failures": 0, "dashboard": False},
    )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started.scheduler_address


@pytest.fixture(params=["jobs", "cluster"])
def where(request, monkeypatch):
    monkeypatch.setattr(runner, "_WORTH_WORKERS_SECONDS", 0)
    return (
        {"jobs": 2} if request.param == "jobs" else {"cluster": request.getfixturevalue("cluster")}
    )


def estimate(player, **options):
    return yao.estimate(Compact(3), [player], trials=40, seed=9, runner=yao.Runner(**options))


def pids():
    return set(map(int, Path("pids").read_text().split()))


def test_workers_give_the_same_result(plugin, where):
    elsewhere = estimate(plugin("gambler"), **where)
    assert pids() and os.getpid() not in pids()
    assert elsewhere == estimate(plugin("gambler"))


def test_the_draws_of_dask_itself_do_not_shift_those_of_a_game(cluster):
    def coin(item, view):
        return accept(view.blockers(item)) if random.random() < 0.5 else discard()

    def interrupted_coin(item, view):
        from dask.sizeof import sizeof

        sizeof([0] * 100)  # as a worker's own thread may do at any moment
        return coin(item, view)

    assert estimate(interrupted_coin, cluster=cluster)[0].mean == estimate(coin)[0].mean


def test_a_small_job_starts_no_workers(plugin):
    estimate(plugin("gambler"), jobs=2)
    assert pids() == {os.getpid()}


def test_a_crash_on_a_worker_names_the_users_line(plugin, where):
    with pytest.raises(PluginError, match=r"(?s)no luck.*algorithms.py, line 11.*--seed 9"):
        estimate(plugin("crash"), **where)


def test_a_plugin_that_hangs_is_given_up(plugin, where):
    with pytest.raises(PluginError, match=r"(?s)time limit of 0.3 s.*while True"):
        estimate(plugin("hang"), game_timeout=0.3, **where)


def test_a_worker_that_dies_is_reported(plugin, where):
    with pytest.raises(PluginError, match="a worker died"):
        estimate(plugin("die"), **where)


def test_a_cluster_without_workers_is_reported(monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 1)
    with local_cluster(0) as empty, pytest.raises(InputError, match="no workers"):
        estimate("greedy", cluster=empty.scheduler_address)


def test_an_absent_scheduler_is_reported(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "PATIENCE", 0.3)
    with socket.socket() as ours, pytest.raises(InputError, match="cannot reach"):
        ours.bind(("127.0.0.1", 0))
        estimate("greedy", cluster=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
