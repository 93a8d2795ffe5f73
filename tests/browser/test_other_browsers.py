"""A short visit in Firefox and in WebKit, Safari's engine: open the tabs, drag, upload and download."""

import os
import shutil

import pytest

from callbacks.tabs.menu import TABS
from data.wind.paper import series_file
from tests.browser.drivers import firefox, wait_for, webkit
from tests.browser.screen import READY

BROWSERS = {firefox: ["firefox-esr"], webkit: ["WebKitWebDriver", "xvfb-run"]}
# No driver can answer the system's file dialogs, so the page is kept from opening them.
WATCH = """
    window.faults = [];
    addEventListener("error", ({ message }) => message.includes("ResizeObserver") || faults.push(message));
    addEventListener("unhandledrejection", ({ reason }) => faults.push(String(reason)));
    console.error = (error) => faults.push(String(error));
    addEventListener("click", (event) => event.target.type === "file" && event.preventDefault(), true);
    window.saved = {};
    const [blobs, addressOf, click] = [{}, URL.createObjectURL, HTMLAnchorElement.prototype.click];
    URL.createObjectURL = (blob) => {
        const address = addressOf(blob);
        blobs[address] = blob;
        return address;
    };
    HTMLAnchorElement.prototype.click = function () {
        blobs[this.href].text().then((text) => (saved[this.download] = text.slice(0, 5000)));
        if (navigator.userAgent.includes("Firefox")) click.call(this); // which saves without asking
    };
"""


class Visitor:
    def __init__(self, send):
        self.send = send

    def value(self, expression):
        return self.send("ExecuteScript", script=f"return {expression}", args=[])

    def until(self, expression):
        return wait_for(lambda: self.value(expression), expression)

    def settle(self, condition="true"):
        self.until(f"({condition}) && ({READY})()")

    def element(self, selector):
        self.until(f"Boolean(document.querySelector({selector!r}))")
        (reference,) = self.send("FindElement", using="css selector", value=selector).values()
        return reference

    def click(self, selector):
        self.send("ElementClick", id=self.element(selector))

    def open_tab(self, name):
        self.click(f"#tab-{name}")
        self.settle(f"location.pathname === '/{name}' && document.querySelector('.lead .main-svg')")

    def drag(self, field, pixels):
        thumb = f"document.querySelector('[data-field={field}] [role=slider]').getBoundingClientRect()"
        x, y = (round(self.value(f"{thumb}.{side}")) + 10 for side in ("left", "top"))
        moves = [{"type": "pointerMove", "x": x + pixels * step // 4, "y": y} for step in range(5)]
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        actions = [moves[0], down, *moves[1:], {"type": "pause", "duration": 200}, up]
        self.send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": actions}])

    @property
    def sentence(self):
        return self.value("document.querySelector('#answer .sentence').textContent")


@pytest.fixture(params=BROWSERS, ids=lambda start: start.__name__)
def visitor(request, address, tmp_path):
    if absent := [tool for tool in BROWSERS[request.param] if not shutil.which(tool)]:
        (pytest.fail if os.environ.get("KAYAR_REQUIRE_BROWSER") else pytest.skip)(
            f"{absent[0]} is not on PATH"
        )
    with request.param(tmp_path) as send:
        send("SetWindowRect", width=1366, height=860)
        send("Navigate", url=f"{address}/?lang=en")
        send("ExecuteScript", script=WATCH, args=[])
        yield Visitor(send)


def test_a_visit(visitor, address, api, tmp_path):
    visitor.settle()
    for name in reversed(TABS):
        visitor.open_tab(name)
        assert visitor.sentence == api.report(name)["answer"]["sentence"]

    visitor.drag("price", 100)
    visitor.settle("location.search.includes('price=')")
    price = float(visitor.value("new URLSearchParams(location.search).get('price')"))
    assert price > 2 and visitor.sentence == api.report("scenarios", price=price)["answer"]["sentence"]

    for kind, content in (("csv", "Baseline"), ("png", "PNG")):
        visitor.click(".lead .downloads summary")
        visitor.click(f".lead [data-format={kind}]")
        name = f"kayar-scenarios-revenue.{kind}"
        assert content in visitor.until(f"saved[{name!r}]?.toWellFormed()")
        if visitor.value("navigator.userAgent.includes('Firefox')"):
            wait_for((tmp_path / name).exists, name)

    visitor.open_tab("sardinella")
    (table := tmp_path / "stock.csv").write_bytes(series_file("spp").content)
    visitor.value("document.querySelector('[data-field=file]').closest('details').open = true")
    visitor.click("[data-field=file] [data-step=choose]")
    visitor.send("ElementSendKeys", id=visitor.element("#file-chooser"), text=str(table))
    visitor.click("dialog:has(.verdict) .button.main:not(:disabled)")
    visitor.settle("location.search.includes('stock.csv')")
    assert "Your data" in visitor.value("document.querySelector('#answer .badge').textContent")

    fetched = visitor.value("performance.getEntriesByType('resource').map(({ name }) => name)")
    assert [name for name in fetched if not name.startswith((address, "blob:", "data:"))] == []
    assert visitor.value("faults") == []
