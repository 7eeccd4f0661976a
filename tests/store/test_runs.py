from concurrent.futures import ThreadPoolExecutor

import pytest
from store import clients

from chipdb.core.errors import ChipdbError, NotFoundError


def test_a_run_is_kept_whole(db):
    summary = [{"parts": {"protector": "P1"}, "yield": 0.990531, "margin": None}]
    with db._runs.start({"title": "过充"}, 2**64 - 1, {"P1": "ab12"}) as recording:
        assert db._runs.get(recording.id).status == "running"
        recording.finish(summary, [{"mean": 4.3}], "<html>")
    run = db._runs.get(recording.id)
    assert (run.status, run.seed, run.study) == ("done", 2**64 - 1, {"title": "过充"})
    assert (run.documents, [*run.summary]) == ({"P1": "ab12"}, summary)
    assert run.started <= run.finished
    assert db._runs.report(run.id) == "<html>"
    assert [(r.summary, r.has_report) for r in db._runs.list()] == [((), True)]
    with pytest.raises(NotFoundError):
        db._runs.get(10**30)


def test_an_error_in_another_thread_fails_the_run(db):
    recording = db._runs.start({}, 0, {})

    def work():
        with recording:
            raise ChipdbError("no such key")

    with ThreadPoolExecutor(1) as pool:
        assert isinstance(pool.submit(work).exception(), ChipdbError)
    assert [(run.status, run.message) for run in db._runs.list()] == [("failed", "no such key")]


def test_a_run_whose_process_was_killed_has_failed(db, address, processes):
    started = processes.Event()
    process = processes.Process(target=clients.run_for_ever, args=(address, started), daemon=True)
    process.start()
    assert started.wait(60)
    assert [run.status for run in db._runs.list()] == ["running"]
    process.kill()
    process.join()
    # A server takes a moment to notice that its client has gone.
    assert any("cut off" in db._runs.list()[0].message for _ in range(1000))
    assert db._runs.list()[0].status == "failed"
