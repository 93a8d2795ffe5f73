"""A real server for tests, and a stand-in for the page's requests."""

import base64
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(home, *options, port=None, **environment):
    """Run `kayar serve` on loopback, and yield its address."""
    port = port or free_port()
    words = [sys.executable, "-m", "kayar", "serve", "--port", str(port), *options]
    server = subprocess.Popen(words, env={**os.environ, "KAYAR_HOME": str(home), **environment})
    try:
        wait_until_healthy(f"http://127.0.0.1:{port}", server)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait(60)


def wait_until_healthy(address, process, seconds=400):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return direct.open(f"{address}/health", timeout=5).read()
        except OSError:
            time.sleep(0.1)
    raise AssertionError(f"no server came up at {address}")


class Api:
    """The page's requests, made in this process."""

    def __init__(self):
        from app import server

        self.client = server.test_client()

    def post(self, path, lang="en", **payload):
        response = self.client.post(f"/api/{path}?lang={lang}", json=payload)
        assert response.status_code == 200, response.text
        return response.json

    def send(self, path, content, name="file"):
        return self.client.post(
            f"/api/{path}", data=content, content_type="application/octet-stream", query_string={"name": name}
        ).json

    def report(self, tab, stage="rest", lang="en", **values):
        return self.post("report", lang, tab=tab, values=values, stage=stage)

    def act(self, tab, action, argument=None, **values):
        return self.post("action", tab=tab, values=values, action=action, argument=argument)

    def upload(self, tab, field, content, name="table.csv", values=None, **choices):
        """The preview's answer: `changes` if the table can be used, and otherwise `fault`."""
        upload = self.send("file", content, name)["file"] | choices
        return self.post("table", tab=tab, values=values or {}, field=field, upload=upload)


def downloaded(answer):
    return base64.b64decode(answer["download"]["content"])
