"""A full room on one machine: thirty phones arrive, each make a move a second for a minute while a fit runs,
and then all ask for a brief and upload a stock.
A hundred phones then send to a board, and thirty users press Search.

Every move is to a new value, so none is cached. Every tenth is on the user's own upload. The load goes to its
own server on loopback, and stops by itself.
"""

import contextlib
import random
import shutil
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import orjson
import psutil

from benchmarks import crowd, whole_room
from benchmarks.measure import Figure
from tests.server.client import Client
from tests.serving import serving

USERS = 30
SECONDS = 60
PHONES = 100
_LONE_MOVES = 20
_REPLAYED = 5  # moves of each user


class Move(NamedTuple):
    request: bytes
    answer: bytes
    seconds: float


class User:
    def __init__(self, address: str, number: int) -> None:
        self.client = Client(address, keep_alive=True)
        self.random = random.Random(number)
        self.unit = f"unit{number:03}"  # shows in every answer on this user's upload
        rows = (f"{1990 + n},{100 + 12 * n},{(50 + number) / (1 + n / 9):.3f}" for n in range(20))
        table = "\n".join([f"year,catch ({self.unit}),cpue", *rows]).encode()
        self.upload = self.client.upload("production", "table", table) | {"driver": "catch"}
        self.client.report("production", self.upload)  # its fit is made once, as it is loaded
        self.moves: list[Move] = []
        self.errors = 0

    def play(self, moves: int) -> None:
        start = time.monotonic() + self.random.random()
        for count in range(moves):
            time.sleep(max(start + count + self.random.uniform(0, 0.3) - time.monotonic(), 0))
            if time.monotonic() > start + moves + 5:  # the server cannot keep up
                self.errors += moves - count
                return
            asked = {"tab": "scenarios", "values": {"price": self.random.uniform(1, 2)}}
            if self.random.random() < 0.1:
                asked = {"tab": "production", "values": self.upload | {"rate": self.random.uniform(0.4, 1.2)}}
            move = self._ask(asked | {"stage": "rest"})
            self.moves += [move] if move else []

    def _ask(self, asked: dict[str, Any]) -> Move | None:
        request, start = orjson.dumps(asked), time.perf_counter()
        with contextlib.suppress(Exception):
            answer = self.client.request("/api/report", request)
            if not answer.startswith(b'{"problem"'):
                return Move(request, answer, time.perf_counter() - start)
        self.errors += 1
        self.client.connection.close()
        return None

    def foreign_answers(self, address: str) -> int:
        """Answers that hold another user's unit or lack this one's, or that differ when asked again alone."""
        count, alone = 0, Client(address)
        for move in self.moves:
            own = move.answer.count(self.unit.encode())
            count += move.answer.count(b"unit0") != own or (b"production" in move.request) != bool(own)
        sample = self.random.sample(self.moves, min(_REPLAYED, len(self.moves)))
        return count + sum(alone.request("/api/report", move.request) != move.answer for move in sample)


def _web_workers() -> list[psutil.Process]:
    (server,) = (child for child in psutil.Process().children() if "serve" in child.cmdline())
    return server.children() or [server]


def _keep_fitting(address: str, workers: list[psutil.Process]) -> tuple[list[list[float]], float]:
    """Each second's megabytes by worker, and the share of those seconds in which a fit was under way."""
    client, memory, fitting = Client(address), [], 0
    state: dict[str, Any] = {}
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        unshared = {"pull": 1 + random.random() / 100}
        state = client.act("fit", "poll", state) if state.get("job") else client.act("fit", "start", unshared)
        if state.get("failed_job"):
            raise RuntimeError("the fit failed")
        fitting += bool(state["job"])
        memory.append([worker.memory_info().rss / 1e6 for worker in workers])
        time.sleep(1 if state["job"] else 0)
    client.act("fit", "cancel", state)
    return memory, fitting / len(memory)


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, serving(home) as address:
        yield from crowd.arriving(address, USERS)
        lone = User(address, USERS)
        lone.play(_LONE_MOVES)
        users = [User(address, number) for number in range(USERS)]
        with ThreadPoolExecutor(USERS) as room:
            playing = [room.submit(user.play, SECONDS) for user in users]
            memory, fitting = _keep_fitting(address, _web_workers())
            for player in playing:
                player.result()
        yield from crowd.briefs(address, USERS)
        yield from crowd.uploads(address, USERS)
        shutil.rmtree(Path(home) / "cache")
        foreign = sum(user.foreign_answers(address) for user in users)
        alone = statistics.median(move.seconds for move in lone.moves)
        yield from whole_room.sending(address, PHONES, alone)
        yield from whole_room.searching(address, USERS, _web_workers())

    times = [move.seconds for user in users for move in user.moves]
    slow = statistics.quantiles(times, n=20)[-1]
    totals = [sum(sample) for sample in memory]
    third = len(totals) // 3
    yield Figure("Moves answered", len(times), "", at_least=USERS * SECONDS)
    yield Figure("Errors", sum(user.errors for user in [lone, *users]), "", at_most=0)
    yield Figure("Answers that were not the user's own", foreign, "", at_most=0)
    yield Figure("Share of the time with a fit under way", 100 * fitting, "%", at_least=80)
    banded = sum(b"Plausible range" in move.answer for user in users for move in user.moves)
    yield Figure("Moves that got their bands", 100 * banded / len(times), "%", at_least=50)
    yield Figure("A lone user's median move", 1000 * alone, "ms")
    yield Figure("The room's median move", 1000 * statistics.median(times), "ms")
    yield Figure("The room's 95th percentile, over the lone user's median", slow / alone, "×", at_most=10)
    yield Figure("Largest worker", max(map(max, memory)), "MB", at_most=400)
    growth = max(totals[2 * third :]) / max(totals[third : 2 * third])
    yield Figure("Workers' memory, the last third over the middle third", growth, "×", at_most=1.05)
