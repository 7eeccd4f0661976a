"""The same boards, whoever draws them and whatever else is in the study."""

import os
import signal
import socket
import subprocess
import sys
import time
from dataclasses import replace
from threading import Event

import pytest

from chipdb.api.database import init
from chipdb.api.runs import list_runs
from chipdb.api.studies import CancelledError, Study, YieldJob, run_yield
from chipdb.core.errors import ChipdbError
from chipdb.sims.results.counting import run_plan
from chipdb.sims.sampling.workers import threads

FULL_CELL = "protector.v_overcharge > charger.v_float"
PARTS = {"charger": "SUM6066", "protector": "XR9012P-A"}
MAIN = {"parts": PARTS, "requirements": [FULL_CELL], "seed": 0, "samples": 50_000}


def failures(db, **changes):
    return [row["failures"] for row in run_yield(db, **MAIN | changes).fields()]


def test_seed_zero_is_a_seed(catalogue):
    first, second = (run_yield(catalogue, **MAIN) for _ in range(2))
    assert first.fields() == second.fields() and first.seed == 0
    assert failures(catalogue, seed=1) != failures(catalogue)


def test_a_chosen_seed_is_printed(catalogue, cli):
    command = ("yield", "--set", "x=0 to 1", "--require", "x < 0.5", "--samples", "1e4")
    first = cli(*command, "--format", "json")
    seed = first.rows[0]["seed"]
    assert f"seed {seed}" in first.stderr
    assert cli(*command, "--format", "json", "--seed", seed).stdout == first.stdout


def test_millivolts_and_volts_fail_the_same_boards(catalogue):
    spellings = ["protector.v_overcharge > 4.23 V", "protector.v_overcharge > 4230 mV"]
    in_volts, in_millivolts, both = failures(catalogue, requirements=spellings)
    assert in_volts == in_millivolts == both > 0


def test_other_requirements_and_candidates_move_nothing(catalogue):
    alone = run_yield(catalogue, **MAIN).fields()[0]
    more = {
        "requirements": ["protector.t_short < 1 s", FULL_CELL],
        "parts": PARTS | {"protector": "*"},
    }
    among = run_yield(catalogue, **MAIN | more).fields()
    assert alone | {"rank": 7} in among


def test_candidates_share_their_random_numbers(catalogue):
    twins = failures(catalogue, parts=PARTS | {"charger": "SUM6066, M9060"})  # equal limits
    assert len(set(twins)) == 1


def test_blocks_and_threads_move_nothing(catalogue):
    result = run_yield(catalogue, **MAIN)
    for count, block in ((1, 777), (2, 4096)):
        with threads(count, Event()) as workers:
            again = run_plan(result._plan, replace(workers, block=block), lambda *_: None)
        assert again == result._candidates


def test_a_cluster_that_loses_a_worker_counts_the_same(catalogue):
    distributed = pytest.importorskip("distributed")
    study = MAIN | {"samples": 2e8}
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        stopped = []

        def stop_one_midway(done, total):
            if done > total / 3 and not stopped:
                nanny = cluster.workers[0]
                nanny.status = distributed.core.Status.closing_gracefully  # no restart
                stopped.append(nanny.pid)
                os.kill(nanny.pid, signal.SIGKILL)

        address = cluster.scheduler_address
        remote = run_yield(catalogue, **study, scheduler=address, progress=stop_one_midway)
    assert stopped
    for workers in (1, 2):
        assert run_yield(catalogue, **study, workers=workers).fields() == remote.fields()


def test_a_scheduler_that_does_not_answer(catalogue):
    pytest.importorskip("distributed")
    with socket.socket() as deaf, pytest.raises(ChipdbError, match="cannot reach"):
        deaf.bind(("127.0.0.1", 0))
        run_yield(catalogue, **MAIN, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_run_is_recorded_and_repeats_after_a_correction(tmp_path):
    with init(tmp_path / "own.db") as db:
        first = run_yield(db, **MAIN | {"seed": None})
        (listed,) = list_runs(db).fields()
        hashes = {name: db.part(name).document.sha256 for name in PARTS.values()}
        assert (listed["status"], listed["seed"], listed["documents"]) == (
            "done",
            first.seed,
            hashes,
        )
        assert list(db._runs.get(first.run).summary) == first.fields()
        assert YieldJob.repeating(db, first.run).run().warnings == ()
        db.correct("SUM6066", "v_float", max="4.22 V", reason="measured")
        again = YieldJob.repeating(db, first.run).run()
        assert again.fields() == first.fields()
        assert again.warnings == ("SUM6066 has changed since run 1; its old values are used",)


def test_a_job_can_be_cancelled(catalogue):
    job = YieldJob(catalogue, Study.from_data(MAIN | {"samples": 1e12}))
    number = job.record()
    with pytest.raises(CancelledError):
        job.run(progress=lambda done, total: done and job.cancel())
    assert catalogue._runs.get(number).status == "failed"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_ends_a_run_cleanly(catalogue):
    before = len(list_runs(catalogue))
    command = [sys.executable, "-m", "chipdb", "yield", "thresholds", "--samples", "1e12"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while process.poll() is None and len(list_runs(catalogue)) == before:
                time.sleep(0.1)
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            said = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 130 and "Traceback" not in said
    assert list_runs(catalogue)[0].message == "interrupted"


def test_a_worker_with_another_release_is_refused(catalogue):
    distributed = pytest.importorskip("distributed")
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        with cluster.get_client() as client:
            client.run(
                exec, "from chipdb.sims.sampling import workers; workers.VERSION = '0.0'", {}
            )
        with pytest.raises(ChipdbError, match=r"has chipdb 0\.0, not"):
            run_yield(catalogue, **MAIN, scheduler=cluster.scheduler_address)
