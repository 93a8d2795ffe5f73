"""The dashboard in a browser, driven as a user would."""

import os
import shutil

from playwright.sync_api import expect

expect.set_options(timeout=30_000)

_READY = """() => ["ready", "stale"].includes(document.getElementById("results")?.dataset.state)
    && (document.getElementById("page").dataset.controls === "ready" || document.querySelector(".alert"))
    && document.body.dataset.charts !== "waiting" && !document.body.classList.contains("waiting")"""
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def launch(playwright, *options):
    found = os.environ.get("KAYAR_BROWSER") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    return playwright.chromium.launch(
        executable_path=found, args=[*_QUIET, "--enable-unsafe-swiftshader", *options]
    )


class Screen:
    def __init__(self, browser, address, locale="en-GB", width=1366, height=768):
        self.address = address
        self.context = browser.new_context(locale=locale, viewport={"width": width, "height": height})
        self.page = self.context.new_page()
        self.page.set_default_timeout(60_000)
        self.faults = []  # script errors, and requests that leave the server
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._note_error)
        self.page.on("request", self._note_request)

    def _note_error(self, message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            self.faults.append(message.text)

    def _note_request(self, request):
        if not request.url.startswith((self.address, "data:", "blob:")):
            self.faults.append(f"left the server: {request.url}")

    def open(self, path):
        self.page.goto(self.address + path)
        return self.settle()

    def settle(self):
        """Wait until the page shows what its controls say."""
        for _ in range(2):  # a click takes a moment to become a request
            self.page.wait_for_timeout(80)
            self.page.wait_for_function(_READY)
        return self

    @property
    def sentence(self):
        return self.page.locator("#answer .sentence").inner_text()

    @property
    def alert(self):
        return self.page.locator("#alerts")

    def control(self, field):
        """The control of a field, unfolded."""
        control = self.page.locator(f'[data-field="{field}"]')
        control.evaluate("(e) => { while ((e = e.parentElement.closest('details'))) e.open = true; }")
        return control

    def box(self, field):
        return self.control(field).locator("input:not([type=hidden])")

    def type(self, field, text):
        self.box(field).fill(str(text))
        self.box(field).press("Enter")
        return self.settle()

    def drag(self, field, share, release=True):
        """Drag a slider's thumb to this share of its track."""
        control = self.control(field)
        control.get_by_role("slider").hover()
        track = control.locator(".mantine-Slider-track").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2, steps=6)
        if release:
            self.page.mouse.up()
            self.settle()
        return self

    def choose(self, field, label):
        control = self.control(field)
        if control.locator(".mantine-SegmentedControl-root").count():
            control.get_by_text(label, exact=True).click()
        else:
            self.box(field).click(force=True)
            self.page.get_by_role("option", name=label, exact=True).click()
        return self.settle()

    def button(self, label):
        """The first button with this label, unfolded."""
        scope = self.page.locator("dialog") if self.page.locator("dialog").count() else self.page
        button = scope.get_by_role("button", name=label, exact=True, include_hidden=True).first
        button.evaluate("(e) => { while ((e = e.parentElement.closest('details'))) e.open = true; }")
        return button

    def press(self, label):
        self.button(label).click()
        return self.settle()

    def view(self, name):
        self.page.click(f"#view-{name}")
        return self.settle()

    def give(self, button, name, content):
        """Answer the file chooser that this button opens."""
        with self.page.expect_file_chooser() as chooser:
            button.click()
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})
        return self.settle()

    def upload(self, field, name, content, use=True):
        """Load a table; with `use=False`, stop at its preview."""
        self.give(self.control(field).locator('[data-step="choose"]'), name, content)
        expect(self.page.locator("dialog .verdict")).to_be_visible()
        if use:
            self.page.locator("dialog .button.main").click()
        return self.settle()

    def download(self, button):
        with self.page.expect_download() as download:
            button.click()
        return download.value.path().read_bytes()

    def plot(self, key):
        return self.page.locator(f'#panels [data-key="{key}"] .plot')

    def traces(self, key):
        return self.plot(key).evaluate("(plot) => plot.data")
