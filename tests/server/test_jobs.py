import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import redis

from callbacks import jobs
from callbacks.jobs import forecast, local, queue, records, runner, slots
from engine.messages import InputError, Message
from tests.server import job_tasks
from tests.server.processes import running, wait_for


@pytest.fixture
def one_at_a_time(small_tasks, either_store, monkeypatch):
    """Room for one job, on this machine or on a Celery worker."""
    monkeypatch.setattr(local, "MAX_RUNNING", 1)
    if either_store == "redis":
        with running([*job_tasks.COMMAND, "worker", "--jobs", "1"]):
            wait_for(lambda: records.store().get("worker") is not None)
            yield
    else:
        yield
        for job in records.active_jobs():
            job.set("cancel") if job.state == "running" else job.end("cancelled")
        wait_for(lambda: not queue._advance())


on_this_machine = pytest.mark.parametrize("either_store", ["disk"], indirect=True)


def ended(job):
    wait_for(lambda: jobs.status(job).state not in ("queued", "running"))
    return jobs.status(job)


def process_of(job):
    return psutil.Process(int(wait_for(lambda: jobs.status(job).progress)))


def test_a_job_gives_its_result_or_its_error(one_at_a_time):
    done, refused, crashed = (jobs.submit(task, b"hello") for task in ("echo", "refuse", "crash"))
    priority = max(15, os.nice(0))
    assert ended(done) == jobs.Status("done", result=b"hello at priority %d" % priority)
    error = Message("Row {row}: {problem}", row=3, problem=Message("{x:.1f} is odd", x=1.25))
    assert ended(refused) == jobs.Status("failed", error=error)
    assert ended(crashed).state == "failed"
    assert "ZeroDivisionError" in str(ended(crashed).error)


def test_jobs_wait_their_turn_in_a_queue_with_a_limit(one_at_a_time, monkeypatch):
    monkeypatch.setattr(queue, "MAX_JOBS", 3)
    first = jobs.submit("count", b"")
    process_of(first)
    second, third = jobs.submit("echo", b"2"), jobs.submit("echo", b"3")
    assert [jobs.status(job).position for job in (first, second, third)] == [0, 1, 2]
    with pytest.raises(InputError, match="already has 3 jobs"):
        jobs.submit("echo", b"")
    jobs.cancel(second)
    assert jobs.status(second) == jobs.Status("cancelled")
    assert jobs.status(third).position == 1
    jobs.cancel(first)
    assert (ended(first).state, ended(first).result) == ("cancelled", b"returned")
    assert ended(third).state == "done"


def test_a_killed_job_fails_and_keeps_its_best_so_far(one_at_a_time):
    job, following = jobs.submit("count", b""), jobs.submit("echo", b"")
    process = process_of(job)
    wait_for(lambda: records.pointed_to(job).has("result"))
    process.kill()
    assert (ended(job).state, ended(job).result) == ("failed", b"best so far")
    assert "stopped before it finished" in str(ended(job).error)
    assert ended(following).state == "done"


def asleep(ticket):
    """As if its page had not asked for longer than a job is heeded."""
    records.store().delete(f"{records.pointed_to(ticket).id}:heeded")


def test_a_sleeping_page_keeps_its_place_and_its_job_runs_until_others_wait(one_at_a_time):
    job = jobs.submit("count", b"")
    process = process_of(job)
    asleep(job)
    queue._advance()
    assert not records.pointed_to(job).has("abandon")
    sleeper, last = jobs.submit("echo", b"1"), jobs.submit("echo", b"2")
    assert ended(last).state == "done"
    assert records.pointed_to(sleeper).state == "done"  # though its page never asked
    assert not runner.is_running(process)
    assert (ended(job).error, ended(job).result) == (records.abandoned(), b"returned")


def test_identical_requests_share_a_job_that_no_one_page_can_stop(one_at_a_time):
    mine, theirs = jobs.submit("count", b"same"), jobs.submit("count", b"same")
    assert mine != theirs and process_of(mine) == process_of(theirs)
    wait_for(lambda: records.pointed_to(mine).has("result"))
    jobs.cancel(mine)
    jobs.cancel(mine)
    assert jobs.status(mine) == jobs.Status("cancelled", result=b"best so far")
    assert not records.pointed_to(theirs).has("cancel")
    jobs.cancel(theirs)
    assert ended(theirs).result == b"returned"
    assert jobs.status(jobs.submit("count", b"same")).active  # a stopped job has no whole answer to share


@on_this_machine
def test_a_process_goes_on_to_the_next_job_of_its_task(one_at_a_time, tmp_path):
    gates = [tmp_path / name for name in "ab"]
    tickets = [*(jobs.submit("wait_for_file", bytes(gate)) for gate in gates), jobs.submit("echo", b"")]
    for gate in gates:
        gate.touch()
    assert [ended(ticket).state for ticket in tickets] == ["done"] * 3
    first, second, other = (records.pointed_to(ticket).process[0] for ticket in tickets)
    assert first == second != other


@on_this_machine
def test_a_finished_job_answers_the_same_request_at_once(one_at_a_time):
    first = ended(jobs.submit("echo", b"again"))
    assert jobs.status(jobs.submit("echo", b"again")) == first


@pytest.mark.parametrize(("lanes", "expected"), [(1, [30, 40, 50, 60]), (2, [30, 10, 20, 30])])
def test_the_expected_wait_plays_the_queue_forward(home, lanes, expected):
    for seconds in (9, 10, 300):
        forecast.learn("echo", seconds)
    line = [records.Job(f"{n:032x}", "echo", 60, "queued" if n else "running") for n in range(4)]
    line[0].set("progress", records.packed_progress(0.25, 10, b""))
    forecast.publish(line, lanes)
    assert [forecast.of(job) for job in line] == list(enumerate(expected))


@on_this_machine
def test_waiting_pages_do_not_each_go_through_the_queue(one_at_a_time, monkeypatch):
    monkeypatch.setattr(forecast, "_FRESH_SECONDS", 60)
    tickets = [jobs.submit("count", b"%d" % number) for number in range(30)]
    with monkeypatch.context() as patch:
        patch.setattr(records, "active_jobs", None)
        assert [jobs.status(ticket).position for ticket in tickets] == list(range(30))


@on_this_machine
def test_a_task_that_ignores_a_cancel_is_ended(one_at_a_time):
    job = jobs.submit("ignore_cancel", b"")
    process = process_of(job)
    jobs.cancel(job)
    assert (ended(job).state, ended(job).result) == ("cancelled", b"best so far")
    wait_for(lambda: not runner.is_running(process))


@on_this_machine
def test_a_job_has_a_time_limit(one_at_a_time, monkeypatch):
    monkeypatch.setattr(queue, "MAX_JOB_SECONDS", 0.5)
    status = ended(jobs.submit("count", b""))
    assert (status.state, status.result) == ("failed", b"returned")
    assert "time limit" in str(status.error)


@on_this_machine
def test_a_frozen_job_is_killed_at_its_time_limit(one_at_a_time, monkeypatch):
    job = jobs.submit("count", b"")
    process = process_of(job)
    with records.store().lock():  # so that it does not freeze while it holds the store
        process.send_signal(signal.SIGSTOP)
        wait_for(lambda: process.status() == psutil.STATUS_STOPPED)
    monkeypatch.setattr(runner, "GRACE_SECONDS", -queue.MAX_JOB_SECONDS)
    assert "time limit" in str(ended(job).error)
    wait_for(lambda: not runner.is_running(process))


@on_this_machine
def test_a_job_ends_with_its_server(one_at_a_time, monkeypatch):
    with running([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as server:
        monkeypatch.setenv(runner.SERVER_PID, str(server.pid))
        job = jobs.submit("count", b"")
        process = process_of(job)
    wait_for(lambda: not runner.is_running(process))
    assert ended(job).error == records.interrupted()


@on_this_machine
def test_jobs_run_when_the_home_cannot_be_written(one_at_a_time, home):
    home.write_text("a file, where a folder should be")
    assert ended(jobs.submit("echo", b"")).state == "done"


def test_the_real_job_process_ignores_the_current_folder(home, tmp_path, monkeypatch):
    for name in ("app.py", "data.py", "callbacks.py", "engine.py", "psutil.py"):
        (tmp_path / name).write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(runner.TASKS, "unlisted", "os:system")
    # It gets as far as its own table of tasks, which a request cannot extend.
    assert "KeyError" in str(ended(jobs.submit("unlisted", b"")).error)


@pytest.mark.parametrize("job", ["", "queue", "0" * 32, "../x"])
def test_an_unknown_job(home, job):
    jobs.cancel(job)
    assert jobs.status(job) == jobs.Status("unknown")


def test_no_worker_is_a_clear_failure(small_tasks, redis_server):
    assert "kayar worker" in str(ended(jobs.submit("echo", b"")).error)


def test_a_redis_that_is_down_is_a_clear_failure(small_tasks, redis_server, command):
    redis_server.kill()
    redis_server.wait()
    with pytest.raises(InputError, match="cannot reach its Redis"):
        jobs.submit("echo", b"")
    assert "cannot reach its Redis" in str(jobs.status("0" * 32).error)
    assert command("worker").status == 2


def test_a_worker_needs_redis(home, command):
    outcome = command("worker")
    assert outcome.status == 2
    assert "KAYAR_REDIS_URL" in outcome.err


def test_heavy_slots_are_shared_and_survive_a_killed_holder(home, monkeypatch):
    monkeypatch.setattr(slots, "HEAVY_SLOTS", 2)
    script = (
        "from callbacks.jobs import heavy_slot\nwith heavy_slot() as free: print(free, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with running([sys.executable, "-c", script], cwd=job_tasks.ROOT, **pipes) as holder:
        assert holder.stdout.readline().strip() == b"True"
        with jobs.heavy_slot() as second, jobs.heavy_slot() as third:
            assert (second, third) == (True, False)
    with jobs.heavy_slot() as first, jobs.heavy_slot() as second:
        assert (first, second) == (True, True)


def test_heavy_work_waits_its_turn_in_a_line_with_a_limit(home, monkeypatch):
    monkeypatch.setattr(slots, "HEAVY_SLOTS", 1)
    monkeypatch.setattr(slots, "_seats", threading.Semaphore(3))
    inside = []

    def work(_):
        with jobs.own_turn(), jobs.own_turn():  # a heavy route may call what also asks for a turn
            inside.append(+1)
            time.sleep(0.01)
            inside.append(-1)

    with ThreadPoolExecutor(4) as threads:
        with jobs.own_turn():
            asked = [threads.submit(work, number) for number in range(4)]
            refused = wait_for(lambda: [one for one in asked if one.done()])
            assert not inside
        assert "busy" in str(refused[0].exception())
    assert inside == [+1, -1] * 3


def test_those_in_line_for_the_same_heavy_result_compute_it_once(home, monkeypatch):
    monkeypatch.setattr(slots, "HEAVY_SLOTS", 1)
    computed = []

    def compute():
        computed.append(time.sleep(0.05))
        return b"fit"

    with ThreadPoolExecutor(5) as threads:
        results = list(threads.map(lambda _: jobs.cached_in_turn(b"key", compute), range(5)))
    assert (results, len(computed)) == ([b"fit"] * 5, 1)


def test_a_job_outlasts_a_redis_that_is_away(small_tasks, redis_server, tmp_path):
    with running([*job_tasks.COMMAND, "worker", "--jobs", "1"]):
        wait_for(lambda: records.store().get("worker") is not None)
        gate = tmp_path / "gate"
        job = jobs.submit("wait_for_file", bytes(gate))
        wait_for(lambda: jobs.status(job).progress)
        redis.Redis.from_url(os.environ["KAYAR_REDIS_URL"]).shutdown(save=True)
        redis_server.wait()
        gate.touch()  # so that it finishes with nowhere to put its result
        wait_for(lambda: not gate.exists())
        time.sleep(1)
        away = jobs.status(job)
        assert (away.state, "Redis" in str(away.error)) == ("running", True)
        with running(redis_server.args, stdout=subprocess.DEVNULL):
            assert (ended(job).state, ended(job).result) == ("done", b"opened")


@on_this_machine
def test_ctrl_c_starts_no_queued_job(one_at_a_time, monkeypatch):
    first = jobs.submit("count", b"")
    process, second = process_of(first), jobs.submit("echo", b"")
    reapers = [thread for thread in threading.enumerate() if "_reap" in thread.name]
    process.send_signal(signal.SIGINT)
    for reaper in reapers:
        reaper.join(60)
    assert reapers and records.pointed_to(second).state == "queued"
    monkeypatch.setattr(runner, "stopping", threading.Event())
    runner.stopping.set()
    assert jobs.status(second).state == "queued"
