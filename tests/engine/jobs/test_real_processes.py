"""Crashes, crowds and outages, with real servers, workers and Redis on loopback."""

import csv
import io
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import psutil
import pytest

import waitfront
from support.jobs import drain, ended, redis_server, worker
from support.panels import draw, words
from support.processes import WAITFRONT, call, free_port, serving, wait_for
from waitfront.core.errors import Unreachable
from waitfront.dashboard.site import PAGES
from waitfront.jobs import files
from waitfront.jobs.queue import MOST_WORKS, JobQueue
from waitfront.jobs.store import open_store
from waitfront.jobs.upkeep import MOST_JOBS
from waitfront.jobs.uploads import Uploads
from waitfront.studies.uploaded import totalled

INPUTS = {"jobs": 100_000}


def in_library(**inputs):
    return waitfront.solve("shared_server", "simulate", **INPUTS | inputs)


def held_at(number, gate):
    """A worker's prelude: batch `number` says that it has begun, and lasts until the gate's file exists."""
    return (
        f"while number == {number} and not os.path.exists('{gate}'): "
        f"open('{gate}.begun', 'w').close(); time.sleep(0.05)"
    )


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def post(address, **inputs):
    status, body = call(f"{address}/api/v1/jobs", {"model": "shared_server", "inputs": inputs})
    assert status == 202, body
    return f"/api/v1/jobs/{body['id']}"


def final(address, path):
    wait_for(lambda: call(address + path)[1]["state"] not in ("queued", "running"))
    return call(address + path)[1]


@pytest.fixture
def port(monkeypatch):
    """Where the environment says that Redis is."""
    port = free_port()
    monkeypatch.setenv("WAITFRONT_REDIS_URL", f"redis://127.0.0.1:{port}/0")
    return port


@pytest.fixture
def shared(request, tmp_path, monkeypatch):
    """A queue on the store that workers find in the environment."""
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path))
    with ExitStack() as stack:
        if request.param == "redis":
            stack.enter_context(redis_server(tmp_path, request.getfixturevalue("port")))
        yield JobQueue(open_store())


@pytest.mark.parametrize("shared", ["sqlite", "redis"], indirect=True)
def test_a_job_outlives_kill_9_of_its_worker(shared, tmp_path):
    job = shared.submit("shared_server", "simulate", INPUTS)
    with worker(held_at(10, tmp_path / "gate")) as doomed:
        wait_for((tmp_path / "gate.begun").exists)
        doomed.kill()
    assert shared.status(job).state == "running"
    with worker(threads=3):
        assert ended(shared, job).result == in_library()


@pytest.mark.parametrize("shared", ["sqlite"], indirect=True)
def test_a_worker_that_is_stopped_hands_its_batch_back(shared, tmp_path):
    shared.submit("shared_server", "simulate", INPUTS)
    with worker(held_at(0, tmp_path / "gate"), threads=1) as stopped:
        wait_for(lambda: (tmp_path / "gate.begun").exists() and shared.has_worker())
        stopped.terminate()
        assert stopped.wait(60) == 0
    assert (shared.store.claims.count(), shared.has_worker()) == (0, False)


@pytest.mark.parametrize("shared", ["sqlite", "redis"], indirect=True)
def test_a_job_that_keeps_crashing_fails_and_a_bystander_does_not(shared):
    poison, bystander = (
        shared.submit("shared_server", "simulate", INPUTS | {"seed": seed}) for seed in (13, 0)
    )
    prelude = "plan.params.seed == 13 and number == 1 and (time.sleep(0.1), os.kill(os.getpid(), 9))"

    def are_over():
        return not (shared.status(poison).active or shared.status(bystander).active)

    crashes = 0
    while not are_over():
        with worker(prelude) as process:
            wait_for(lambda: process.poll() is not None or are_over())
            crashes += process.poll() == -9
        assert crashes <= 3
    assert "died 3 times" in shared.status(poison).error["message"]
    assert shared.status(bystander).result == in_library()


def test_after_kill_9_of_the_server_nothing_is_left_running_and_no_job_is_lost(tmp_path):
    long = {"jobs": 40_000_000}
    with serving(tmp_path) as (server, address):
        finished = post(address, **INPUTS)
        answer = final(address, finished)
        unfinished = post(address, **long)
        wait_for(lambda: call(address + unfinished)[1]["progress"])
        family = psutil.Process(server.pid).children(recursive=True)
        server.kill()
        wait_for(lambda: not any(map(is_alive, family)))
    with serving(tmp_path) as (_, address):
        assert call(address + finished)[1] == answer
        assert call(address + unfinished)[1]["state"] == "running"
        assert final(address, unfinished)["result"] == in_library(**long).to_dict()


def test_the_server_replaces_a_worker_that_was_killed(tmp_path):
    with serving(tmp_path) as (server, address):
        (doomed,) = (each for each in psutil.Process(server.pid).children() if each.cmdline()[-1] == "worker")
        doomed.kill()
        wait_for(lambda: not is_alive(doomed))
        assert final(address, post(address, **INPUTS))["result"] == in_library().to_dict()


@pytest.mark.parametrize("shared", ["sqlite", "redis"], indirect=True)
def test_with_no_worker_the_queue_fills_to_429_and_exact_answers_still_come(shared, tmp_path):
    with serving(tmp_path, flags=["--no-worker"]) as (_, address):
        waiting = [post(address, **INPUTS, seed=seed) for seed in range(MOST_WORKS)]
        status, body = call(f"{address}/api/v1/jobs", {"model": "lps"})
        assert (status, body["error"]["code"]) == (429, "busy")
        assert "Please try again" in body["error"]["message"]
        assert call(f"{address}/api/v1/lps/exact", {})[0] == 200
        kept = {"check": waiting[0].rpartition("/")[2]}
        assert "No job worker is running" in words(draw(PAGES[0], "check", shared, kept))
        for path in waiting[1:]:
            call(address + path, method="DELETE")
        with worker():
            assert final(address, waiting[0])["result"] == in_library().to_dict()
            assert final(address, post(address, **INPUTS, seed=999))["state"] == "done"


@pytest.mark.parametrize("shared", ["sqlite", "redis"], indirect=True)
def test_a_worker_prunes_the_oldest_jobs_to_the_stated_number(shared):
    oldest = shared.submit("erlang", "exact", {})
    newest = shared.submit("lps", "exact", {})
    drain(shared)
    record = shared.store.jobs.get(newest)
    for number in range(MOST_JOBS - 1):
        shared.store.jobs.put(str(number), record)
    with worker():
        wait_for(lambda: shared.store.sizes.count() == 1)
    assert (shared.store.jobs.count(), shared.status(newest).state) == (MOST_JOBS, "done")
    with pytest.raises(waitfront.NotFound, match="old ones are removed"):
        shared.status(oldest)


@pytest.mark.parametrize("shared", ["sqlite", "redis"], indirect=True)
def test_40_people_press_the_button_at_once_during_a_long_run(shared, tmp_path):
    with (tmp_path / "log").open("w") as log, serving(tmp_path, stderr=log) as (_, address):
        long = post(address, jobs=10**10)

        def person(number):
            path = post(address, **INPUTS, seed=number % 8)
            if number < 8:
                assert call(address + path, method="DELETE")[0] == 200
            return final(address, path)

        with ThreadPoolExecutor(40) as crowd:
            outcomes = list(crowd.map(person, range(40)))
        assert call(address + long)[1]["state"] == "running"
    assert [each["result"] for each in outcomes[8:]] == [
        in_library(seed=n % 8).to_dict() for n in range(8, 40)
    ]
    assert (shared.store.jobs.count(), shared.store.works.count()) == (41, 9)
    assert (tmp_path / "log").read_text() == ""


@pytest.mark.parametrize("shared", ["redis"], indirect=True)
def test_one_job_spreads_over_workers_that_share_only_redis(shared, tmp_path):
    (seen := tmp_path / "seen").mkdir()
    # No batch ends until both workers have begun one.
    prelude = (
        f"open(f'{seen}/{{os.getpid()}}', 'a').write(f'{{number}} ')\n"
        f"    while len(os.listdir('{seen}')) < 2: time.sleep(0.05)"
    )
    job = shared.submit("shared_server", "simulate", INPUTS)
    with worker(prelude, threads=1), worker(prelude, threads=1):
        assert ended(shared, job).result == in_library()
    first, second = (set(map(int, path.read_text().split())) for path in seen.iterdir())
    assert first and second and first | second == set(range(32))
    assert not (tmp_path / "jobs.sqlite").exists()


@pytest.mark.parametrize("shared", ["redis"], indirect=True)
def test_an_upload_reaches_a_worker_that_shares_only_redis(shared, tmp_path, monkeypatch):
    uploads, rows = Uploads(tmp_path / "uploads"), 200_000  # several pieces
    content = "t,size\n" + "".join(f"{row},0.5\n" for row in range(rows))
    ids = [uploads.save("big.csv", io.BytesIO(content.encode()))]
    monkeypatch.setattr(shared.runner, "run_without_worker", lambda work: None)
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path / "elsewhere"))
    with worker():
        wait_for(lambda: files.read(shared, uploads, ids, "log", {})[1])
        traffic = files.read(shared, uploads, ids, "log", {})[1]
        assert traffic.load().sizes.sum() == rows / 2
        options = {"window": {}, "model": "erlang", "inputs": {"servers": 1}}
        wait_for(lambda: not traffic.study(totalled, options).active)
        assert traffic.study(totalled, options).answer["metrics"]["mean_wait"]["value"] == 0
    assert not (tmp_path / "elsewhere").exists()
    redis = shared.store.huey.storage.conn
    assert [0 < redis.ttl(key) <= 900 for key in redis.keys(f"*files*{ids[0]}*")] == [True, True]
    shared.store.erase_uploads(ids)
    assert (redis.keys(f"*{ids[0]}*"), shared.store.ends.count()) == ([], 0)


def test_two_servers_share_jobs_and_need_no_restart_after_redis_has_had_one(port, tmp_path):
    with serving(tmp_path / "a", flags=["--no-worker"]) as (_, one), ExitStack() as later:
        assert call(f"{one}/api/v1/jobs", {"model": "lps"})[1]["error"]["code"] == "busy"
        assert call(f"{one}/api/v1/lps/exact", {})[0] == 200
        with redis_server(tmp_path, port):
            path = post(one, **INPUTS)
        _, other = later.enter_context(serving(tmp_path / "b"))
        with redis_server(tmp_path, port):
            assert final(other, path)["result"] == in_library().to_dict()
            assert call(one + path) == call(other + path)


@pytest.mark.parametrize("shared", ["redis"], indirect=True)
def test_a_sweep_leaves_its_grid_to_the_workers(shared, tmp_path):
    seen = tmp_path / "seen"
    with worker(f"open('{seen}', 'a').write('.')"):
        wait_for(shared.has_worker)
        flags = ["--threshold=2,3", "--jobs=1e5"]
        table = subprocess.check_output([*WAITFRONT, "sweep", "shared_server", "simulate", *flags], text=True)
    assert [float(row["mean_number"]) for row in csv.DictReader(table.splitlines())] == [
        in_library(threshold=level)["mean_number"] for level in (2, 3)
    ]
    assert len(seen.read_text()) == 2 * 32


def test_jobs_outlive_a_restart_of_redis_and_pages_work_meanwhile(port, tmp_path):
    queue, home, gate = JobQueue(open_store()), PAGES[0], tmp_path / "gate"
    with worker(held_at(10, gate), stderr=subprocess.PIPE) as process:  # started before Redis is
        assert "Redis, which holds the jobs, is not answering" in process.stderr.readline()
        with redis_server(tmp_path, port) as server:
            finished = queue.submit("shared_server", "exact", {})
            ended(queue, finished)
            kept = draw(home, "check", queue, action="run").kept
            job = queue.submit("shared_server", "simulate", INPUTS)
            wait_for((tmp_path / "gate.begun").exists)
            server.kill()
        gate.touch()
        check = draw(home, "check", queue, kept)
        assert "is not answering" in words(check)
        assert (check.kept.keys(), check.poll) == (kept.keys(), True)
        assert "of eager jobs are lost" in words(draw(home, "answer", queue, kept))
        with redis_server(tmp_path, port):
            assert queue.status(finished).result == waitfront.solve("shared_server", "exact")
            assert ended(queue, job).result == in_library()


def test_a_frozen_redis_is_waited_for_only_once(port, tmp_path):
    queue = JobQueue(open_store())
    with redis_server(tmp_path, port) as server:
        server.send_signal(signal.SIGSTOP)
        with pytest.raises(Unreachable):
            queue.has_worker()
        server.send_signal(signal.SIGCONT)
        with pytest.raises(Unreachable):  # refused without asking, or it would have answered
            queue.has_worker()
