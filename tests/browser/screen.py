"""The dashboard in a browser, driven as a user would."""

import os
import shutil

from playwright.sync_api import expect

expect.set_options(timeout=30_000)

READY = """() => ["ready", "stale"].includes(document.getElementById("results")?.dataset.state)
    && (document.getElementById("page").dataset.controls === "ready" || document.querySelector(".alert"))
    && !document.querySelector("#arrival, .plot .absent:not(:has(button))")
    && document.body.dataset.charts !== "waiting" && !document.body.classList.contains("waiting")"""
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# A room's address is plain http and not localhost, so browsers treat it as not secure.
ROOM_HOST = "room.test"
_ROOM = [f"--host-resolver-rules=MAP {ROOM_HOST} 127.0.0.1", "--no-proxy-server"]
_PHONE = {"viewport": {"width": 390, "height": 664}, "has_touch": True, "is_mobile": True}


def launch(playwright, *options):
    found = os.environ.get("KAYAR_BROWSER") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    return playwright.chromium.launch(
        executable_path=found, args=[*_QUIET, *_ROOM, "--enable-unsafe-swiftshader", *options]
    )


class Screen:
    def __init__(self, browser, address, locale="en-GB", width=1366, height=768, phone=False):
        """A `phone` has a touch screen of 390×664, and reaches the server at a room's address."""
        self.phone = phone
        self.address = address.replace("127.0.0.1", ROOM_HOST) if phone else address
        device = _PHONE if phone else {"viewport": {"width": width, "height": height}}
        self.context = browser.new_context(locale=locale, **device)
        self.page = self.context.new_page()
        self.page.set_default_timeout(60_000)
        self.faults = []  # script errors, and requests that leave the server
        self._touch_screen = self.context.new_cdp_session(self.page) if phone else None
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
            self.page.wait_for_function(READY)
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

    def click(self, target, **options):
        """Click, or tap on a phone."""
        (target.tap if self.phone else target.click)(**options)

    def swipe(self, start, end, release=True, steps=8):
        """Move a finger between two (x, y) points of the screen."""
        for step in range(steps + 1):
            x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
            self._touch("touchMove" if step else "touchStart", {"x": x, "y": y})
        return self.release() if release else self

    def _touch(self, kind, *points):
        self._touch_screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": list(points)})

    def release(self):
        if self.phone:
            self._touch("touchEnd")
        else:
            self.page.mouse.up()
        return self.settle()

    def drag(self, field, share, release=True):
        """Drag a slider's thumb to this share of its track."""
        control = self.control(field)
        control.get_by_role("slider").hover()
        track = control.locator(".mantine-Slider-track").bounding_box()
        end = (track["x"] + share * track["width"], track["y"] + track["height"] / 2)
        if self.phone:
            thumb = control.get_by_role("slider").bounding_box()
            return self.swipe((thumb["x"] + thumb["width"] / 2, end[1]), end, release)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        return self.release() if release else self

    def choose(self, field, label):
        control = self.control(field)
        if control.locator(".mantine-SegmentedControl-root").count():
            self.click(control.get_by_text(label, exact=True))
        else:
            self.click(self.box(field), force=True)
            self.click(self.page.get_by_role("option", name=label, exact=True))
        return self.settle()

    def button(self, label):
        """The first button with this label, unfolded."""
        scope = self.page.locator("dialog") if self.page.locator("dialog").count() else self.page
        button = scope.get_by_role("button", name=label, exact=True, include_hidden=True).first
        button.evaluate("(e) => { while ((e = e.parentElement.closest('details'))) e.open = true; }")
        return button

    def press(self, label):
        self.click(self.button(label))
        return self.settle()

    def view(self, name):
        if self.page.locator(f"#view-{name}[hidden]").count():
            self.click(self.page.locator("#more-views"))
        self.click(self.page.locator(f"#view-{name}"))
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
            self.confirm_guesses()
            self.page.locator("dialog .button.main").click()
        return self.settle()

    def confirm_guesses(self):
        guesses = self.page.locator("dialog .confirm")
        for left in reversed(range(guesses.count())):
            guesses.first.click()
            expect(guesses).to_have_count(left)

    def download(self, button):
        with self.page.expect_download() as download:
            button.click()
        return download.value.path().read_bytes()

    def export(self, kind, key=None):
        """Download from a panel's menu, or the main chart's: "png", "svg", "csv", "xlsx" or "view"."""
        menu = self.page.locator(f'[data-key="{key}"] .downloads' if key else "#panels .lead .downloads")
        self.click(menu.locator("summary"))
        return self.download(menu.locator(f'[data-format="{kind}"]'))

    def plot(self, key):
        return self.page.locator(f'#panels [data-key="{key}"] .plot')

    def traces(self, key):
        return self.plot(key).evaluate("(plot) => plot.data")
