"""Phones made of Debian's Chromium, with touch, each behind a `Wifi` of its own."""

import shutil
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from midgrey.clock import now
from support.wifi import Wifi

SMALL_PHONE, TABLET = (320, 520), (820, 1100)
expect.set_options(timeout=30_000)


@contextmanager
def chromium():
    path = shutil.which("chromium")
    assert path, "Chromium is missing. `make test` installs it."
    with sync_playwright() as playwright:
        # Every name but loopback's fails, so the browser reaches nothing of its own accord.
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--no-proxy-server", rules]
        )
        yield browser
        browser.close()


class Phone:
    """A browser that has scanned a link. Its methods are what a viewer's finger does."""

    def __init__(self, browser, link, seed=0, size=SMALL_PHONE, has_wake_lock=True, **network):
        self.wifi = Wifi(urlsplit(link).port, seed, **network)
        self.url = f"http://127.0.0.1:{self.wifi.port}{urlsplit(link).path}"
        self._context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, has_touch=True, is_mobile=True
        )
        self.page, self.errors, self.requests = self._context.new_page(), [], []
        if not has_wake_lock:
            self.page.add_init_script(
                "delete Navigator.prototype.wakeLock"
            )  # only loopback has it without HTTPS
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self._devtools = self._context.new_cdp_session(self.page)
        self._lines = {}
        self.page.goto(self.url, wait_until="commit")

    def close(self):
        self._context.close()
        self.wifi.close()

    def sees(self, text):
        expect(self.page.locator("body")).to_contain_text(text)

    def sees_scales(self, heading=""):
        self.page.locator(f"body:has(#heading:text-is('{heading}')) .scales:not(.sent)").wait_for()

    def touch(self, letter, position):
        """Tap a slider so far up its line. Returns the times between which the finger came down."""
        if letter not in self._lines:
            self._lines[letter] = self.page.locator(f"[data-letter={letter}] .line").bounding_box()
        line = self._lines[letter]
        return self._tap(line["x"] + line["width"] / 2, line["y"] + line["height"] * (1 - position / 100))

    def drag(self, letter, start, end):
        line = self.page.locator(f"[data-letter={letter}] .line").bounding_box()
        for step in range(4):
            y = line["y"] + line["height"] * (1 - (start + (end - start) * step / 3) / 100)
            self._finger(
                "touchMove" if step else "touchStart", [{"x": line["x"] + line["width"] / 2, "y": y}]
            )
        self._finger("touchEnd", [])
        # A browser hands moves to the page with its next frame, which a reload could forestall.
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def press(self, text):
        box = self.page.get_by_text(text, exact=True).bounding_box()
        self._tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def hide(self, is_hidden=True):
        """As when the phone is locked. A headless page is always visible, so it is told otherwise."""
        self.page.evaluate(
            """(value) => {
                Object.defineProperty(document, "hidden", { value, configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
            }""",
            is_hidden,
        )

    def sleep(self):
        """Stop the page's script with no warning, until `wake`."""
        self._devtools.send("Debugger.enable")
        self._devtools.send("Debugger.pause")

    def wake(self):
        self._devtools.send("Debugger.disable")

    def _tap(self, x, y):
        before = now()
        self._finger("touchStart", [{"x": x, "y": y}])
        after = now()
        self._finger("touchEnd", [])
        return before, after

    def _finger(self, kind, points):
        self._devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


@contextmanager
def phones_at(browser, links, **options):
    """A phone for each seat's link. None may meet a script error, or load anything from elsewhere."""
    with ExitStack() as stack:
        phones = {}
        for seat, link in links.items():
            phones[int(seat)] = phone = Phone(browser, link, seed=int(seat), **options)
            stack.callback(phone.close)
        yield phones
        for phone in phones.values():
            assert phone.errors == []
            assert [url for url in phone.requests if not url.startswith(phone.url)] == []
