"""A board, as its presenter and its phones use it."""

from dataclasses import dataclass, replace
from typing import Any

from callbacks.boards import records


def phone(number):
    """The secret of a phone."""
    return f"{number:032x}"


@dataclass
class Room:
    """`api` is the fixture's `Api`, or a `Client` of a real server."""

    api: Any
    tab: str
    values: dict
    code: str
    secret: str = ""  # the presenter's

    @classmethod
    def opened(cls, api, tab="octopus", **values):
        opened = api.post("board/open", tab=tab, values=values)
        assert "problem" not in opened, opened
        return cls(api, tab, values, **opened)

    @classmethod
    def at(cls, api, link):
        """For phones that follow a path such as /octopus?board=CODE."""
        tab, _, query = link.lstrip("/").partition("?")
        values = api.post("open", tab=tab, query=query)["values"]
        return cls(api, tab, values, query.rpartition("board=")[2])

    def through(self, api):
        """The same board, over another connection."""
        return replace(self, api=api)

    def post(self, path, secret=None, **details):
        return self.api.post(f"board/{path}", code=self.code, secret=secret or self.secret, **details)

    def send(self, number, name=None, **values):
        name = f"Pair {number}" if name is None else name
        return self.post("send", phone(number), name=name, tab=self.tab, values=self.values | values)

    def manage(self, action, *numbers, **values):
        keys = [records.digest(phone(number)) for number in numbers]
        return self.post("manage", action=action, keys=keys, values=self.values | values)

    def vote(self, number, candidate):
        return self.post("vote", phone(number), key=records.digest(phone(candidate)))

    def whole(self, secret=None, **details):
        return self.post("news", secret, whole=True, **details)["whole"]

    def traces(self):
        return {trace["name"]: trace for panel in self.whole()["panels"] for trace in panel["traces"]}

    def points(self):
        """(x, y) of each of the room's options, by name."""
        return {
            text.partition("\n")[0]: (x, y)
            for trace in self.traces().values()
            if "text" in trace
            for text, x, y in zip(trace["hovertext"], trace["x"], trace["y"], strict=True)
        }
