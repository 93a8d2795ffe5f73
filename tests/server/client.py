"""The page's requests, over a real connection to a server on this machine."""

import http.client
import json
import time
from urllib.parse import urlsplit

import numpy as np


class Client:
    def __init__(self, address: str, *, keep_alive: bool = False) -> None:
        url = urlsplit(address)
        self.connection = http.client.HTTPConnection("127.0.0.1", url.port, timeout=120)
        self.root, self.keep_alive = url.path.rstrip("/"), keep_alive

    def request(self, path: str, content: bytes | None = None, kind: str = "json") -> bytes:
        method = "GET" if content is None else "POST"
        try:
            self.connection.request(
                method, self.root + path, content, {"Content-Type": f"application/{kind}"}
            )
            response = self.connection.getresponse()
            answer = response.read()
        finally:
            if not self.keep_alive:
                self.connection.close()
        assert response.status == 200, (path, response.status, answer[:300])
        return answer

    def post(self, path: str, **payload: object) -> dict:
        return json.loads(self.request(f"/api/{path}", json.dumps(payload).encode()))

    def report(self, tab: str, values: dict | None = None) -> dict:
        return self.post("report", tab=tab, values=values or {}, stage="rest")

    def act(self, tab: str, action: str, values: dict) -> dict:
        """The values after the action."""
        answer = self.post("action", tab=tab, action=action, values=values)
        assert "problem" not in answer, answer
        return values | answer["changes"]

    def finish(self, values: dict) -> dict:
        """The Fit tab's values once its job has ended."""
        deadline = time.monotonic() + 300
        while (values := self.act("fit", "poll", values))["job"]:
            assert time.monotonic() < deadline, "the fit did not end"
            time.sleep(0.1)
        return values

    def upload(self, tab: str, field: str, content: bytes) -> dict:
        """The values that use the file."""
        file = json.loads(self.request("/api/file?name=table.csv", content, "octet-stream"))["file"]
        answer = self.post("table", tab=tab, values={}, field=field, upload=file)
        assert "changes" in answer, answer
        return answer["changes"]


def small_survey() -> bytes:
    """Six years of one stratum and one stock, which fit in a moment."""
    noise = np.random.default_rng(0).lognormal(0, 0.1, (72, 2))
    rows = (
        f"{2001 + step // 12},{step % 12 + 1},lines,grouper,{(900 + step) * a:.0f},{(99 - step) * b:.2f}"
        for step, (a, b) in enumerate(noise)
    )
    return "\n".join(["year,month,stratum,stock,effort,cpue", *rows]).encode()
