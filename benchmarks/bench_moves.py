"""A slider move on each tab: the server's answer against an empty Dash callback, and drag to repaint."""

import http.client
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import orjson
from playwright.sync_api import Error, sync_playwright

from benchmarks.measure import Figure
from benchmarks.release import RELEASE, released_source
from callbacks.tabs.menu import TABS
from data.fleet.files import DEFAULT_MODEL, dump_model, load_model
from layouts.controls import Slider, inputs
from tests.browser.screen import Screen, launch
from tests.serving import ROOT, free_port, wait_until_healthy

_MOVES = 150
_DRAG_STEPS = 25
_EMPTY = {
    "output": "empty.data",
    "outputs": {"id": "empty", "property": "data"},
    "inputs": [{"id": "empty-in", "property": "data", "value": 1}],
    "changedPropIds": ["empty-in.data"],
}
# From the pointer's event to the frame after the one in which the charts were redrawn.
_STOPWATCH = """() => {
    window.repaints = [];
    let moved = null;
    addEventListener("mousemove", (event) => (moved = event.timeStamp), true);
    new MutationObserver(() => {
        if (moved === null || document.getElementById("results").dataset.state === "working") return;
        const start = moved;
        moved = null;
        requestAnimationFrame(() => setTimeout(() => repaints.push(performance.now() - start)));
    }).observe(document.getElementById("results"), { attributeFilter: ["data-state"] });
}"""


@contextmanager
def timed_server(source: Path = ROOT) -> Iterator[int]:
    port = free_port()
    words = [sys.executable, "-m", "gunicorn", "benchmarks.with_empty_callback:server", "--threads", "4"]
    with tempfile.TemporaryDirectory() as home:
        process = subprocess.Popen(
            [*words, "--bind", f"127.0.0.1:{port}", "--log-level", "error", "--timeout", "300"],
            cwd=source,
            env=os.environ | {"KAYAR_HOME": home, "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(source)},
        )
        try:
            wait_until_healthy(f"http://127.0.0.1:{port}", process)
            yield port
        finally:
            process.terminate()
            process.wait(60)


def _seconds(connection: http.client.HTTPConnection, path: str, payload: Any) -> float:
    content, start = orjson.dumps(payload), time.perf_counter()
    connection.request("POST", path, content, {"Content-Type": "application/json"})
    response = connection.getresponse()
    answer = response.read()
    elapsed = time.perf_counter() - start
    if response.status != 200 or "problem" in orjson.loads(answer):
        raise RuntimeError(f"{path} failed: {answer[:300]!r}")
    return elapsed


def answer_figures(
    port: int, tab: str, slider: Slider, view: str = "", values: Mapping[str, Any] | None = None
) -> Iterator[Figure]:
    """Each move is to a new value, so none is cached, and alternates with an empty callback."""
    connection = http.client.HTTPConnection("127.0.0.1", port)
    moves, empties = [], []
    for move in range(_MOVES):
        value = slider.low + (slider.high - slider.low) * (move + 0.371) / _MOVES
        payload = {
            "tab": tab,
            "stage": "drag",
            "values": {**(values or {}), "view": view, slider.field: value},
        }
        moves.append(_seconds(connection, "/api/report", payload))
        empties.append(_seconds(connection, "/_dash-update-component", _EMPTY))
    connection.close()
    move_time, empty_time = statistics.median(moves), statistics.median(empties)
    yield Figure(f"{tab}: uncached move of “{slider.field}”", 1000 * move_time, "ms")
    yield Figure(
        f"{tab}: that, over an empty Dash callback",
        move_time / empty_time,
        "×",
        at_most=15 if view else {"scenarios": 6, "policy": 10}.get(tab, 15),
    )


def band_figures(port: int) -> Iterator[Figure]:
    """A move brings its bands with it. An edited copy of the model has none, so it gives the move alone."""
    connection = http.client.HTTPConnection("127.0.0.1", port)
    copy = dump_model(load_model().model_copy(update={"note": "A copy."}))
    connection.request("POST", "/api/file?name=copy.json", copy, {"Content-Type": "application/octet-stream"})
    models = (DEFAULT_MODEL, orjson.loads(connection.getresponse().read())["file"])
    times: tuple[list[float], list[float]] = ([], [])
    for move in range(_MOVES):
        for model, taken in zip(models, times, strict=True):
            values = {"model": model, "price": 1.001 + move / _MOVES}
            taken.append(
                _seconds(connection, "/api/report", {"tab": "scenarios", "stage": "drag", "values": values})
            )
    connection.close()
    banded, alone = map(statistics.median, times)
    yield Figure("scenarios: a move with no plausible models", 1000 * alone, "ms")
    yield Figure("scenarios: a move with the bands of 100, over that", banded / alone, "×", at_most=8)


def _repaints(browser: Any, port: int, tab: str, slider: Slider) -> list[float]:
    """Milliseconds, for each step of one slow drag."""
    screen = Screen(browser, f"http://127.0.0.1:{port}").open(f"/{tab}")
    screen.drag(slider.field, 0.1, release=False)
    page, track = screen.page, screen.control(slider.field).locator(".mantine-Slider-track").bounding_box()
    page.wait_for_timeout(1000)
    page.evaluate(_STOPWATCH)
    for step in range(1, _DRAG_STEPS + 1):
        page.mouse.move(track["x"] + track["width"] * (0.1 + 0.85 * step / _DRAG_STEPS), track["y"])
        page.wait_for_timeout(400)
    times: list[float] = page.evaluate("repaints")
    screen.context.close()
    return times


def _repaint_figure(name: str, times: list[float]) -> Figure:
    return Figure(
        f"{name}: drag to repaint in Chromium, median of {len(times)}", statistics.median(times), "ms"
    )


def release_figures(browser: Any, port: int, slider: Slider) -> Iterator[Figure]:
    """The Scenarios tab as it opens, today and in the release, turn about."""
    with released_source() as source, ExitStack() as stack:
        if source is None:
            return
        released = stack.enter_context(timed_server(source))
        for figure in answer_figures(released, "scenarios", slider):
            yield Figure(f"release {RELEASE}, {figure.name}", figure.value, figure.unit)
        times: dict[int, list[float]] = {port: [], released: []}
        for server in (port, released, released, port):
            times[server] += _repaints(browser, server, "scenarios", slider)
    today = _repaint_figure("scenarios", times[port])
    before = _repaint_figure(f"release {RELEASE}, scenarios", times[released])
    yield from (today, before)
    yield Figure(
        "scenarios: today's repaint over the release's", today.value / before.value, "×", at_most=0.5
    )


def _first_sliders() -> dict[str, Slider]:
    """Of each tab, the first slider that takes fractions; of Policy, a lever."""
    found: dict[str, Slider] = {}
    for name, tab in TABS.items():
        for _, control in inputs(tab.controls(tab.state())):
            if isinstance(control, Slider) and (
                control.field == "industrial" if name == "policy" else control.step < 1
            ):
                found.setdefault(name, control)
    return found


def figures() -> Iterator[Figure]:
    sliders = _first_sliders()
    with timed_server() as port:
        for tab, slider in sliders.items():
            yield from answer_figures(port, tab, slider)
        yield from band_figures(port)
        with sync_playwright() as playwright:
            try:
                browser = launch(playwright)
            except Error:
                print("  no Chromium was found, so drag to repaint is not measured")
                return
            for tab, slider in sliders.items():
                yield _repaint_figure(tab, _repaints(browser, port, tab, slider))
            yield from release_figures(browser, port, sliders["scenarios"])
