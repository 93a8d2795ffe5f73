"""What a room does at once, while one more user moves a slider: load the page, upload, ask for a brief."""

import http.client
import random
import re
import socket
import statistics
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from importlib.metadata import version
from urllib.parse import urlsplit

from benchmarks.measure import Figure
from tests.server.client import Client
from tests.serving import ROOT

BITS_A_SECOND = 20e6  # shared by all the phones
_CONNECTIONS = 6  # a browser's, to one server
_CHUNK = 16_384
_MAX_SECONDS = 120


class _Network:
    """Readers take turns, so that together they get no more than its rate."""

    def __init__(self, address: str) -> None:
        self.port, self.lock = urlsplit(address).port, threading.Lock()
        self.free_at = time.monotonic()
        self.deadline = self.free_at + _MAX_SECONDS

    def fetch(self, paths: Sequence[str]) -> int:
        """The bytes received, over one connection."""
        connection, received = http.client.HTTPConnection("127.0.0.1", self.port), 0
        with socket.socket() as connection.sock:
            # Loopback's own buffers would swallow a whole script, as no Wi-Fi does.
            connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _CHUNK)
            connection.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1400)
            connection.sock.settimeout(_MAX_SECONDS)
            connection.sock.connect(("127.0.0.1", self.port))
            for path in paths:
                connection.request("GET", path, headers={"Accept-Encoding": "gzip"})
                response = connection.getresponse()
                assert response.status == 200, path
                while chunk := response.read(_CHUNK):
                    received += len(chunk)
                    self._wait_for(len(chunk))
        return received

    def _wait_for(self, size: int) -> None:
        with self.lock:
            self.free_at = until = max(self.free_at, time.monotonic()) + 8 * size / BITS_A_SECOND
        if until > self.deadline:
            raise TimeoutError("the room took too long to load the page")
        time.sleep(max(until - time.monotonic(), 0))


def _first_load(address: str) -> list[str]:
    page = re.sub(r"<link [^>]*data-library[^>]*>", "", Client(address).request("/").decode())  # for later
    linked = re.findall(r' (?:src|href)="(/[^"]*)"', page)
    modules = [f"/{path.relative_to(ROOT).as_posix()}" for path in sorted(ROOT.glob("assets/js/**/*.js"))]
    late = ["/_dash-layout", "/_dash-dependencies", f"/plotly-{version('plotly')}.js"]
    return list(dict.fromkeys(["/", *linked, *modules, *late]))


def slider_during(address: str, work: Sequence[Future[int]]) -> float:
    """The 95th percentile of a move's time, in seconds, until the work is done."""
    client, times = Client(address, keep_alive=True), list[float]()
    while len(times) < 2 or not all(one.done() for one in work):
        start = time.perf_counter()
        assert "answer" in client.report("scenarios", {"price": random.uniform(1, 2)})
        times.append(time.perf_counter() - start)
        time.sleep(0.1)
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def arriving(address: str, phones: int) -> Iterator[Figure]:
    paths = _first_load(address)
    network, start = _Network(address), time.monotonic()
    with ThreadPoolExecutor(phones * _CONNECTIONS) as room:
        shares = [paths[first::_CONNECTIONS] for first in range(_CONNECTIONS)]
        loading = [room.submit(network.fetch, share) for share in shares * phones]
        slow = slider_during(address, loading)
    yield Figure(
        "A phone's first load", sum(one.result() for one in loading) / phones / 1e6, "MB", at_most=2.3
    )
    yield Figure(f"{phones} phones load it over a shared 20 Mbit/s in", time.monotonic() - start, "s")
    yield Figure("Meanwhile, someone else's move (95th percentile)", slow, "s", at_most=0.5)


def uploads(address: str, users: int) -> Iterator[Figure]:
    """Each user loads a stock of their own into Production, which fits it."""

    def upload(number: int) -> int:
        client, dice = Client(address), random.Random(number)
        rows = (f"{1990 + n},{100 + 12 * n},{dice.uniform(45, 55) / (1 + n / 9):.3f}" for n in range(25))
        values = client.upload("production", "table", "\n".join(["year,catch,cpue", *rows]).encode())
        while (report := client.report("production", values)).get("offline"):  # too long a line: ask again
            if time.monotonic() > start + 4 * _MAX_SECONDS:
                break
            time.sleep(2)
        return "answer" in report

    start = time.monotonic()
    with ThreadPoolExecutor(users) as room:
        asked = [room.submit(upload, number) for number in range(users)]
        slow = slider_during(address, asked)
    yield Figure("Uploads fitted, of those sent at once", sum(a.result() for a in asked), "", at_least=users)
    yield Figure("The last of them comes after", time.monotonic() - start, "s")
    yield Figure("Meanwhile, someone else's move (95th percentile)", slow, "s", at_most=0.5)


def briefs(address: str, users: int) -> Iterator[Figure]:
    def brief(number: int) -> int:
        values = {"price": 1 + number / 37, "view": "causes"}
        return "views" in Client(address).post("brief", tab="scenarios", values=values)

    start = time.monotonic()
    with ThreadPoolExecutor(users) as room:
        asked = [room.submit(brief, number) for number in range(users)]
        slow = slider_during(address, asked)
    yield Figure(
        "Briefs answered, of those asked at once", sum(a.result() for a in asked), "", at_least=users
    )
    yield Figure("The last of them comes after", time.monotonic() - start, "s")
    yield Figure("Meanwhile, someone else's move (95th percentile)", slow, "s", at_most=0.5)
