"""What a workshop asks of the server: every phone sends to a board, and every pair presses Search."""

import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import psutil

from benchmarks.crowd import slider_during
from benchmarks.measure import Figure
from callbacks.jobs import Reporter
from callbacks.jobs.local import MAX_RUNNING
from callbacks.jobs.tasks.policy import run
from callbacks.tabs.policy.running import request_of
from callbacks.tabs.policy.state import PolicyState
from tests.board.room import Room, phone
from tests.server.client import Client

_SENDING_SECONDS = 50  # over which the phones' sendings are spread
_PHONE_POLL_SECONDS, _PROJECTOR_POLL_SECONDS = 3.0, 0.6  # as in assets/js/board/news.js
_MAX_SEARCH_SECONDS = 1500


def sending(address: str, phones: int, lone_move: float) -> Iterator[Figure]:
    """Each phone follows a board on Policy and sends an option of its own. `lone_move` is in seconds."""
    board, start = Room.opened(Client(address), "policy"), time.monotonic()
    end = start + _SENDING_SECONDS + 2 * _PHONE_POLL_SECONDS
    asked: dict[str, float] = {}
    shown: dict[str, float] = {}

    def use_phone(number: int) -> int:
        own, dice = board.through(Client(address, keep_alive=True)), random.Random(number)
        name, send_at, revision, accepted = (
            f"Pair {number}",
            start + dice.uniform(0, _SENDING_SECONDS),
            None,
            0,
        )
        time.sleep(dice.uniform(0, _PHONE_POLL_SECONDS))
        while (now := time.monotonic()) < end:
            if name not in asked and now >= send_at:
                asked[name] = now
                accepted = "name" in own.send(number, industrial=dice.uniform(30, 100))
            revision = own.post("news", phone(number), revision=revision).get("revision", revision)
            time.sleep(
                _PHONE_POLL_SECONDS if name in asked else min(_PHONE_POLL_SECONDS, max(send_at - now, 0))
            )
        return accepted

    def project() -> int:
        own, revision = board.through(Client(address, keep_alive=True)), None
        while time.monotonic() < end:
            news = own.post("news", revision=revision, whole=True)
            revision = news.get("revision", revision)
            for entry in news.get("whole", {}).get("entries", ()):
                shown.setdefault(entry["name"], time.monotonic())
            time.sleep(_PROJECTOR_POLL_SECONDS)
        return 0

    with ThreadPoolExecutor(phones + 1) as room:
        work = [room.submit(project), *(room.submit(use_phone, n) for n in range(1, phones + 1))]
        slow = slider_during(address, work)
    yield Figure("Options on the board", sum(one.result() for one in work), "", at_least=phones)
    yield Figure("The last reaches the projector after", max(shown.values()) - start, "s", at_most=60)
    delay = max(shown[name] - then for name, then in asked.items())
    yield Figure("The longest from a phone to the projector", delay, "s", at_most=2)
    yield Figure(
        "Meanwhile, a move's 95th percentile, over a lone user's median", slow / lone_move, "×", at_most=10
    )


def searching(address: str, users: int, workers: list[psutil.Process]) -> Iterator[Figure]:
    """Each user has other goals, and waits as a page does. A search's cost is its processor time here."""
    questions = [{"floor": 20 + number} for number in range(users)]
    run(request_of(PolicyState.checked({"floor": 19})), Reporter())  # loads the kernels
    before = time.process_time()
    for values in questions:
        run(request_of(PolicyState.checked(values)), Reporter())
    cost = time.process_time() - before

    def web_seconds() -> float:
        return sum(sum(worker.cpu_times()[:2]) for worker in workers)

    start, web_before = time.monotonic(), web_seconds()
    with ThreadPoolExecutor(users) as room:
        list(room.map(lambda values: _search(address, values), questions))
        taken, web = time.monotonic() - start, web_seconds() - web_before
        start = time.monotonic()
        waits = list(room.map(lambda values: _search(address, values), [{"floor": 18}] * users))
    yield Figure(f"{users} different searches end after", taken, "s")
    yield Figure(
        f"That over their summed cost on {MAX_RUNNING} core(s)", taken * MAX_RUNNING / cost, "×", at_most=1.5
    )
    yield Figure(
        "The web workers' processor time meanwhile, over that cost", 100 * web / cost, "%", at_most=20
    )
    alike = statistics.mean(waits) / (cost / users)
    yield Figure(f"{users} identical searches, over the cost of one", alike, "×", at_most=4)


def _search(address: str, values: dict[str, Any]) -> float:
    """Seconds until the result. Like a page, it asks for a report only when the job's stamp changes."""
    client, start = Client(address, keep_alive=True), time.monotonic()
    values = client.act("policy", "start", values)
    news = client.report("policy", values)["job"]
    while news:
        if time.monotonic() > start + _MAX_SEARCH_SECONDS:
            client.act("policy", "cancel", values)
            raise TimeoutError("the searches took too long")
        time.sleep(news["again"])
        polled, drawn = client.post("action", tab="policy", action="poll", values=values), news["stamp"]
        values, news = values | polled["changes"], polled["job"]
        if news is None or news["stamp"] != drawn:
            client.report("policy", values)
    assert values.get("found") and not values.get("failed_job")
    return time.monotonic() - start
