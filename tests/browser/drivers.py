"""Firefox and WebKitGTK, which Playwright cannot drive as Debian ships them, through WebDriver's commands.

Their proxy is a loopback port that is held closed, so neither can reach the network.
"""

import http.client
import itertools
import json
import os
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

from tests.serving import free_port

_PATIENCE = 120  # seconds


def wait_for(condition, what):
    deadline = time.monotonic() + _PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return found


@contextmanager
def _closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@contextmanager
def _started(words, port, home):
    """Run a program and its children in a home of their own, and yield a connection to its port."""
    environment = {"HOME": str(home), "PATH": os.environ["PATH"], "LANG": "C.UTF-8", "NO_AT_BRIDGE": "1"}
    with (home / "output.log").open("wb") as log:
        process = subprocess.Popen(words, env=environment, stdout=log, stderr=log, start_new_session=True)

    def connect():
        assert process.poll() is None, (home / "output.log").read_text(errors="replace")[-2000:]
        with suppress(OSError):
            return socket.create_connection(("127.0.0.1", port), _PATIENCE)

    try:
        with wait_for(connect, words[0]) as connection:
            yield connection
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
        process.wait(_PATIENCE)


@contextmanager
def firefox(home):
    """Yield `send(command, **parameters)`, over Marionette. Downloads go to `home`."""
    port, numbers = free_port(), itertools.count()
    with _closed_port() as proxy:
        preferences = {
            "marionette.port": port,
            "browser.download.folderList": 2,
            "browser.download.dir": str(home),
            "browser.download.alwaysOpenPanel": False,
            "network.dns.forceResolve": "127.0.0.1",
            "network.trr.mode": 5,
            "network.proxy.type": 1,
            "network.proxy.failover_direct": False,
            "network.proxy.allow_bypass": False,
        }
        for scheme in ("http", "ssl"):
            preferences |= {f"network.proxy.{scheme}": "127.0.0.1", f"network.proxy.{scheme}_port": proxy}
        lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items())
        (profile := home / "profile").mkdir()
        (profile / "user.js").write_text("".join(lines))
        words = ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
        with _started(words, port, home) as connection, connection.makefile("rb") as stream:

            def receive():  # LENGTH:JSON
                digits = b"".join(itertools.takewhile(bytes.isdigit, iter(lambda: stream.read(1), b"")))
                return json.loads(stream.read(int(digits)))

            def send(command, **parameters):
                message = json.dumps([0, next(numbers), f"WebDriver:{command}", parameters]).encode()
                connection.sendall(b"%d:%s" % (len(message), message))
                *_, error, result = receive()
                assert not error, error
                return result and result.get("value")

            receive()
            send("NewSession")
            yield send


_ROUTES = {
    "Navigate": "url",
    "ExecuteScript": "execute/sync",
    "FindElement": "element",
    "ElementClick": "element/{id}/click",
    "ElementSendKeys": "element/{id}/value",
    "PerformActions": "actions",
    "SetWindowRect": "window/rect",
}


@contextmanager
def webkit(home):
    """Yield the same `send`, over HTTP."""
    port = free_port()

    def post(path, parameters):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=_PATIENCE)
        connection.request("POST", path, json.dumps(parameters), {"Content-Type": "application/json"})
        response = connection.getresponse()
        value = json.load(response)["value"]
        connection.close()
        assert response.status == 200, value
        return value

    words = ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24", "WebKitWebDriver", f"--port={port}"]
    with _closed_port() as proxy, _started(words, port, home):
        closed = dict.fromkeys(("httpProxy", "sslProxy"), f"127.0.0.1:{proxy}")
        wanted = {"proxy": {"proxyType": "manual", "noProxy": ["127.0.0.1"], **closed}}
        session = post("/session", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]

        def send(command, **parameters):
            return post(f"/session/{session}/{_ROUTES[command].format(**parameters)}", parameters)

        yield send
