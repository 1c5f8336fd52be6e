import json
import threading
import time

import numpy as np
import pytest
import xarray as xr

import circstats as cs
from circstats.cli import main
from circstats.phases.workers import run
from tests.phases.simulated import pulsed

distributed = pytest.importorskip("distributed")

TIMES = pulsed(np.random.default_rng(0), 400, 2.0)
SEARCH = {"fmin": 1.5, "fmax": 2.5, "f1": (-2e-3, 2e-3)}


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        yield cluster


def tasks_done(cluster):
    return cluster.scheduler.n_tasks


@pytest.mark.parametrize(
    "options", [SEARCH, {"fmin": 1, "fmax": 9, "statistic": "gini", "gti": [0, 100]}]
)
def test_a_scan_on_the_active_client_gives_the_same_result(cluster, options):
    expected, before = cs.scan(TIMES, **options), tasks_done(cluster)
    with distributed.Client(cluster):
        xr.testing.assert_identical(cs.scan(TIMES, **options), expected)
    assert tasks_done(cluster) > before + 1


def test_a_chunked_batch_gives_the_same_result(cluster):
    import dask.array

    angles, before = np.random.default_rng(0).uniform(0, 6.28, (400, 30)), tasks_done(cluster)
    with distributed.Client(cluster):
        found = cs.rao_test(dask.array.from_array(angles, chunks=(100, 10)), axis=1)
    np.testing.assert_allclose(found.pvalue, cs.rao_test(angles, axis=1).pvalue, rtol=1e-12)
    assert tasks_done(cluster) > before + 3


def test_many_files_on_a_scheduler_give_the_same_result(cluster, tmp_path, capsys):
    paths = [tmp_path / f"{k}.csv" for k in range(4)]
    for k, path in enumerate(paths[:3]):
        np.savetxt(path, TIMES[k::3], header="time", comments="")

    def screen(*more):
        with pytest.raises(SystemExit, match="0"):
            main(["screen", *paths, "--fmin", 1.5, "--fmax", 2.5, "--tests", "h", "--json", *more])
        return json.loads(capsys.readouterr().out)

    expected, before = screen(), tasks_done(cluster)
    assert screen("--scheduler", cluster.scheduler_address) == expected
    assert tasks_done(cluster) > before + 3


def test_a_worker_lost_in_mid_run_costs_nothing(cluster):
    expected, lost = cs.scan(TIMES, **SEARCH), []

    def lose_a_worker(done, total):
        if done == 3:
            holder = next(worker for worker, keys in client.has_what().items() if keys)
            nanny = next(n for n in cluster.workers.values() if n.worker_address == holder)
            nanny.process.process._process.kill()
            lost.append((holder, total - done))

    with distributed.Client(cluster) as client:
        found = cs.scan(TIMES, progress=lose_a_worker, **SEARCH)
        client.wait_for_workers(1)
        assert client.submit(int).result() == 0
        assert lost[0][0] not in client.nthreads()
    assert lost[0][1] > 20
    xr.testing.assert_identical(found, expected)


def test_an_interrupt_stops_queued_and_running_tasks():
    steps, threads = [], threading.active_count()

    def step(_, index):
        time.sleep(0.005)
        steps.append(index)

    def long_task(_, index):
        if index == 0:
            raise KeyboardInterrupt
        return list(run(step, None, range(1000)))

    with pytest.raises(KeyboardInterrupt):
        list(run(long_task, None, range(100)))
    for _ in range(500):
        if threading.active_count() <= threads:
            break
        time.sleep(0.01)
    assert threading.active_count() <= threads
    assert len(steps) < 500
