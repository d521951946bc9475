"""The queue's rules, with turns taken in this process."""

import json
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import waitfront
from support.jobs import drain
from waitfront import catalog
from waitfront.core.words import Vocabulary, say, using_vocabulary
from waitfront.jobs import progress, upkeep
from waitfront.jobs import queue as queue_module
from waitfront.jobs.store import Store
from waitfront.sampling.replicate import Replications

INPUTS = {"jobs": 100_000}


def simulate(queue, **inputs):
    return queue.submit("shared_server", "simulate", INPUTS | inputs)


def in_library(**inputs):
    return waitfront.solve("shared_server", "simulate", **INPUTS | inputs)


@pytest.fixture
def batches_run(monkeypatch):
    """The (seed, number) of every batch that is run."""
    seen, run_batch = [], Replications.run_batch

    def recorded(plan, number):
        seen.append((plan.params.seed, number))
        return run_batch(plan, number)

    monkeypatch.setattr(Replications, "run_batch", recorded)
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [{}, {"jobs": None, "precision": 0.008}])
def test_a_job_gives_what_the_library_gives(queue, monkeypatch, inputs):
    monkeypatch.setattr(progress, "_REPORT_SECONDS", 0)
    monkeypatch.setattr(progress, "_REPORT_PAUSE_FACTOR", 0)
    job = simulate(queue, **inputs)
    assert queue.status(job).state == "queued"
    drain(queue, 8)
    status = queue.status(job)
    assert (status.state, status.result.diagnostics["replications"]) == ("running", 8)
    assert 0 < status.progress <= 0.25
    drain(queue)
    assert queue.status(job).result == in_library(**inputs)


def test_other_methods_run_as_jobs_too(queue):
    job, refused = (
        queue.submit("shared_server", "exact", {"tolerant_arrival_rate": rate}) for rate in (4, 9)
    )
    drain(queue)
    assert queue.status(job).result == waitfront.solve("shared_server", "exact")
    assert (queue.status(refused).state, queue.status(refused).error["code"]) == ("failed", "unstable")


def test_equal_requests_run_each_batch_once_and_outlast_a_cancel(queue, batches_run):
    first, *others = (simulate(queue) for _ in range(5))
    assert queue.store.huey.pending_count() == 1
    queue.cancel(first)
    drain(queue)
    assert [queue.status(job).state for job in (first, *others)] == ["cancelled", *["done"] * 4]
    assert queue.status(simulate(queue)).state == "done"
    assert batches_run == [(0, number) for number in range(32)]


def test_cancelled_work_stops_and_can_be_resumed(queue, batches_run):
    job = simulate(queue)
    drain(queue, 4)
    queue.cancel(job)
    drain(queue)
    assert len(batches_run) == 4
    again = simulate(queue)
    drain(queue)
    assert len(batches_run) == 32
    assert queue.status(again).result == in_library()
    assert queue.cancel(again).state == "done"


def test_a_short_check_goes_ahead_of_long_runs(queue, batches_run):
    for seed in (1, 2):
        simulate(queue, seed=seed, jobs=10_000_000)
    drain(queue, 2)
    short = simulate(queue)
    drain(queue, 32)
    assert queue.status(short).state == "done"


def test_each_job_is_worded_for_whoever_asked(queue, monkeypatch):
    def ask(word):
        with using_vocabulary(Vocabulary(tolerant=word)):
            return queue.submit("shared_server", "exact", {})

    answer = waitfront.solve("shared_server", "exact")
    monkeypatch.setattr(catalog, "answer", lambda *_: replace(answer, warnings=[say("{tolerant}")]))
    jobs = {word: ask(word) for word in ("backup", "tolerant")}
    with using_vocabulary(Vocabulary(tolerant="bystander")):
        drain(queue)
    assert [queue.status(job).result.warnings for job in jobs.values()] == [["backup"], ["tolerant"]]


def test_a_failure_is_reported_and_asking_again_starts_afresh(queue, monkeypatch):
    failed = simulate(queue)
    with monkeypatch.context() as patch:
        patch.setattr(Replications, "run_batch", lambda *_: 1 / 0)
        drain(queue)
    again = simulate(queue)
    drain(queue)
    assert "ZeroDivisionError" in queue.status(failed).error["message"]
    assert queue.status(again).result == in_library()


def test_an_unstable_question_is_refused_before_it_is_queued(queue):
    with pytest.raises(waitfront.Unstable):
        simulate(queue, tolerant_arrival_rate=9)
    assert drain(queue) == 0


def test_a_full_queue_answers_429_but_still_takes_equal_requests(client):
    def post(seed):
        return client.post("/api/v1/jobs", json={"model": "shared_server", "inputs": {"seed": seed}})

    taken = [post(seed) for seed in range(queue_module.MOST_WORKS)]
    assert {response.status_code for response in taken} == {202}
    refused = post(999)
    assert (refused.status_code, refused.json["error"]["code"]) == (429, "busy")
    assert "try again" in refused.json["error"]["message"]
    assert post(0).status_code == 202
    client.delete(f"/api/v1/jobs/{taken[1].json['id']}")
    assert post(999).status_code == 202


@pytest.mark.parametrize("limit", ["MOST_JOBS", "MOST_BYTES"])
def test_pruning_keeps_the_newest_and_the_unfinished(queue, monkeypatch, limit):
    store = queue.store
    abandoned = simulate(queue)
    drain(queue, 2)
    queue.cancel(abandoned)
    (left_behind,) = store.works.read_all()
    jobs = [queue.submit("shared_server", "formula", {"threshold": level}) for level in range(6)]
    drain(queue)
    waiting = simulate(queue, seed=1)
    store.jobs.put(waiting, store.jobs.get(waiting) | {"at": 0})
    newest = sum(store.sizes.get(store.jobs.get(job)["work"]) for job in jobs[3:])
    monkeypatch.setattr(upkeep, limit, {"MOST_JOBS": 3, "MOST_BYTES": newest}[limit])
    upkeep.prune(store)
    assert store.jobs.read_all().keys() == {*jobs[3:], waiting}
    assert (store.works.count(), store.ends.count(), store.batches(left_behind).count()) == (4, 3, 0)
    with pytest.raises(waitfront.NotFound):
        queue.status(jobs[0])


def test_a_finished_work_leaves_only_its_answer(queue):
    job = simulate(queue)
    drain(queue)
    store = queue.store
    tables = (store.waiting, store.claims, store.so_far, store.batches(store.jobs.get(job)["work"]))
    assert [table.count() for table in tables] == [0] * 4


def test_jobs_stored_in_format_1_still_open(queue):
    """The file holds records in the first format. It stays as it is when the format changes."""
    stored = json.loads(Path(__file__).with_name("format_1.json").read_text())
    for name, records in stored.items():
        table = getattr(queue.store, name, None) or queue.store.batches(name.removeprefix("batches_"))
        for key, value in records.items():
            table.put(key, value)
    assert queue.status("finished").result.to_dict() == stored["ends"]["a_0"]["result"] | {"tables": {}}
    assert queue.status("failed").error == stored["ends"]["b_0"]["error"]
    queue.runner.offer_turns()
    drain(queue)
    assert queue.status("unfinished").result == in_library()  # the other release's batch is not mixed in


def test_a_job_from_a_later_release_is_refused_in_plain_words(queue):
    queue.store.jobs.put("later", {"format": 99})
    with pytest.raises(waitfront.NotFound, match="later release"):
        queue.status("later")


def test_a_new_store_holds_no_connection_for_a_fork_to_inherit(tmp_path):
    store = Store(tmp_path)
    assert [file for file in psutil.Process().open_files() if str(tmp_path) in file.path] == []
    assert store.jobs.count() == 0


@pytest.mark.parametrize("url", ["127.0.0.1:6379", "redis://:secret@127.0.0.1:port", "redis://127.0.0.1?x=1"])
def test_a_malformed_redis_url_is_refused_without_quoting_it(url):
    with pytest.raises(waitfront.Invalid, match="WAITFRONT_REDIS_URL must") as refusal:
        Store(url)
    assert "secret" not in str(refusal.value)


def test_a_damaged_file_is_refused_and_left_alone(tmp_path):
    (tmp_path / "jobs.sqlite").write_text("not a database " * 100)
    with pytest.raises(waitfront.Invalid, match="move a damaged file away"):
        Store(tmp_path)
    assert (tmp_path / "jobs.sqlite").read_text() == "not a database " * 100


def test_jobs_stored_in_format_2_still_open(queue):
    for name, records in json.loads(Path(__file__).with_name("format_2.json").read_text()).items():
        for key, value in records.items():
            getattr(queue.store, name).put(key, value)
    assert queue.status("finished").result.tables["states"]["probability"] == pytest.approx([0.4, 0.4, 0.2])
