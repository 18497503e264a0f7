import pytest

import vbcore as vb
from tests.studies.trials import blas_threads, kills_its_worker_once, moments_study


@pytest.fixture(scope="module")
def scheduler():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        yield cluster.scheduler_address


def test_one_worker_two_and_a_cluster_agree(scheduler):
    study = moments_study()
    alone = study.run(workers=1, progress=False)
    assert study.run(workers=2, progress=False) == alone
    assert study.run(scheduler=scheduler, progress=False) == alone


def test_a_trial_that_workers_cannot_import_is_sent_to_them(scheduler):
    study = vb.Study("local", lambda rng: {"x": rng.random()}, runs=4, seed=0)
    assert study.run(scheduler=scheduler, progress=False) == study.run(workers=2, progress=False)


@pytest.mark.parametrize("workers", [1, 2])
def test_blas_has_one_thread_in_a_trial(workers):
    results = vb.Study("s", blas_threads, runs=4, seed=0).run(workers=workers, progress=False)
    assert set(results["all"]["threads"]) == {1}


def test_killing_a_cluster_worker_changes_nothing(scheduler, tmp_path):
    marker = tmp_path / "killed"
    study = vb.Study("s", kills_its_worker_once, {"a": {"marker": marker}}, runs=100, seed=0)
    results = study.run(tmp_path, scheduler=scheduler, progress=False)
    assert marker.exists()
    assert results == study.run(workers=1, progress=False)
