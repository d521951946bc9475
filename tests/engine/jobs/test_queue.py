import pytest

import waitfront

INPUTS = {"jobs": 100_000}


def work(queue, tasks=10**9):
    """Run queued tasks here; gives how many there were."""
    huey, done = queue.store.huey, 0
    while done < tasks and (task := huey.dequeue()):
        huey.execute(task)
        done += 1
    return done


def test_a_job_gives_what_the_library_gives(queue):
    job = queue.submit("shared_server", "simulate", INPUTS)
    assert queue.status(job).state == "queued"
    work(queue, 8)
    status = queue.status(job)
    assert (status.state, status.progress, status.result.diagnostics["replications"]) == ("running", 0.25, 8)
    work(queue)
    assert queue.status(job).result == waitfront.solve("shared_server", "simulate", **INPUTS)


def test_other_methods_run_as_jobs_too(queue):
    job = queue.submit("shared_server", "exact", {})
    work(queue)
    assert queue.status(job).result == waitfront.solve("shared_server", "exact")


def test_work_goes_on_while_anyone_wants_it(queue):
    first, second = (queue.submit("shared_server", "simulate", INPUTS) for _ in range(2))
    queue.cancel(first)
    work(queue)
    assert (queue.status(first).state, queue.status(second).state) == ("cancelled", "done")


def test_cancelled_work_stops_and_can_be_resumed(queue):
    job = queue.submit("shared_server", "simulate", INPUTS)
    work(queue, 4)
    queue.cancel(job)
    work(queue)
    assert queue.status(job).progress == 4 / 32
    again = queue.submit("shared_server", "simulate", INPUTS)
    work(queue)
    assert queue.status(again).result == waitfront.solve("shared_server", "simulate", **INPUTS)


def test_an_unstable_question_is_refused_before_it_is_queued(queue):
    with pytest.raises(waitfront.Unstable):
        queue.submit("shared_server", "simulate", {"tolerant_arrival_rate": 9})
    assert work(queue) == 0
