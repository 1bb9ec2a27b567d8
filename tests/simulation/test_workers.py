"""Serial, local and cluster runs give the same numbers, to the last digit."""

import builtins
import json
import os
import socket
import subprocess
import sys
import threading
import tracemalloc
from types import SimpleNamespace

import nbformat
import psutil
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import fishlib as fl
from fishlib import progress
from fishlib.command.cli import main
from fishlib.simulation import workers


def sweep(scheduler, policy=None, replicates=20_000):
    return fl.sweep(
        fl.ContinuousSchaefer([0.25, 1]),
        {"fmsy": fl.ConstantEffort(), "mine": policy or (lambda now: fl.Effort(now.observed))},
        fl.Lognormal([0.1, 0.3, 0.6], [0, 0.5, 0.8]),
        fl.Uniform(0, 2),
        measures={"catch": fl.mean_catch, "risk": fl.risk_worst_year.given(limit=0.3)},
        baseline="fmsy",
        years=5,
        replicates=replicates,
        scheduler=scheduler,
    )


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster


def test_every_scheduler_gives_identical_numbers(cluster):
    serial = sweep("serial")
    with Client(cluster, set_as_default=False) as client:
        for scheduler in (None, "local", cluster.scheduler_address, cluster, client):
            xr.testing.assert_identical(sweep(scheduler), serial)
        assert client.status == "running"


def test_a_worker_killed_midway_changes_nothing(cluster, tmp_path):
    flag, home = tmp_path / "killed", os.getpid()

    def fatal_once(now):
        if os.getpid() != home and now.model.R == 1 and not flag.exists():  # the later half
            flag.touch()
            psutil.Process().kill()
        return fl.Effort(now.observed)

    xr.testing.assert_identical(sweep(cluster, fatal_once), sweep("serial", fatal_once))
    assert flag.exists()


NOTEBOOK = """
import json, os
import fishlib as fl

share = 0.8

def mine(now):
    return fl.Effort(share * now.observed)

measures = {"catch": fl.mean_catch, "process": lambda runs: runs.catch[0] * 0 + os.getpid()}
found = fl.sweep(fl.ContinuousSchaefer(0.25), mine, fl.Lognormal(0.3), measures=measures)
print(json.dumps([bool(found.process == os.getpid()), found.catch.item()]))
"""


@pytest.mark.kernel
def test_a_policy_defined_in_a_notebook(cluster, tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(NOTEBOOK)])
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, tmp_path / "notebooks/01_mine.ipynb")
    monkeypatch.setenv("FISHLIB_SOURCE", str(tmp_path))
    found = []
    for scheduler in ("serial", "local", cluster.scheduler_address):
        assert main(["reproduce", "--scheduler", scheduler, "--out", str(tmp_path / "out")]) == 0
        executed = nbformat.read(tmp_path / "out/notebooks/01_mine.ipynb", 4)
        found.append(json.loads(executed.cells[-1].outputs[-1].text))
    at_home, catches = zip(*found, strict=True)
    assert at_home == (True, False, False)
    assert catches[0] == catches[1] == catches[2]


@pytest.mark.parametrize("where", ["local", "cluster"])
def test_a_bad_policy_is_named_from_a_worker(cluster, where):
    with pytest.raises(fl.InputError, match="policy 'mine' returned a negative quota"):
        sweep(cluster if where == "cluster" else where, lambda now: -1, 10)


def test_an_unreachable_scheduler(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert main(["reproduce", "--scheduler", address, "--out", str(tmp_path)]) == 2
    assert capsys.readouterr().err == f"fishlib: cannot reach a Dask scheduler at {address}\n"
    with pytest.raises(fl.InputError, match="serial, local or an address"):
        sweep("lokal")


@pytest.mark.skipif(workers.loky.cpu_count() < 2, reason="needs two cores")
def test_long_work_moves_to_other_cores_if_it_can(monkeypatch):
    ticks = iter(range(0, 10**6, 10))
    monkeypatch.setattr(workers, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    first, *rest = workers.in_order([os.getpid] * 4, 4)
    assert first == os.getpid()
    assert os.getpid() not in rest
    lock = threading.Lock()
    assert set(workers.in_order([lambda: lock and os.getpid()] * 4, 4)) == {os.getpid()}


def test_memory_does_not_grow_with_replicates():
    def peak(replicates):
        tracemalloc.start()
        sweep("serial", replicates=replicates)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    peak(10)
    assert peak(128_000) < 1.2 * peak(25_600)


def in_a_notebook(monkeypatch, watched):
    """Returns the list of what its cell shows."""
    shown = []
    publisher = SimpleNamespace(publish=lambda data, **_: shown.append(data))
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": watched}})
    shell = SimpleNamespace(kernel=kernel, display_pub=publisher)
    monkeypatch.setattr(builtins, "get_ipython", lambda: shell, raising=False)
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    return shown


@pytest.mark.parametrize("watched", [True, False])
def test_the_bar_in_a_notebook_ends_empty_and_stays_out_of_batch_runs(monkeypatch, watched):
    shown = in_a_notebook(monkeypatch, watched)
    assert list(progress.with_progress("abc", 3)) == ["a", "b", "c"]
    assert ("0/3" in shown[0]["text/html"] and shown[-1] == {}) if watched else not shown


def test_memory_does_not_grow_with_a_dict_of_policies():
    def peak(count):
        rules = {f"rule {i}": fl.ConstantEffort(i / 100) for i in range(count)}
        options = {"measures": {"catch": fl.mean_catch}, "baseline": "rule 3", "replicates": 4000}
        tracemalloc.start()
        fl.sweep(fl.ContinuousSchaefer(0.25), rules, **options, scheduler="serial")
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    peak(5)
    assert peak(50) < 1.2 * peak(5)


def test_workers_do_not_outlive_a_parent_that_is_killed():
    code = """
import os, time
from fishlib.simulation.workers import in_order
def job():
    print(os.getpid(), flush=True)
    time.sleep(600)
list(in_order([job], 1, "local"))
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline()
        parent.kill()
        parent.communicate(timeout=120)  # the pipe closes only when the workers have gone


def test_a_long_fit_counts_its_steps_in_a_notebook(monkeypatch):
    shown = in_a_notebook(monkeypatch, watched=True)
    fl.fit_state_space(fl.example("hake"), draws=200)
    assert "steps of the sampler" in shown[0]["text/html"]
    assert shown[-1] == {}
