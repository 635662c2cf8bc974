"""A real headless Chromium, driven through its debugging pipe. It can reach nothing but this machine."""

import base64
import io
import json
import os
import shutil
import subprocess

import numpy as np
from PIL import Image

PROGRAM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
OPTIONS = (
    *("--headless", "--no-sandbox", "--remote-debugging-pipe", "--window-size=1000,700", "--no-first-run"),
    *("--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-dev-shm-usage", "--no-proxy-server"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Browser:
    def __init__(self, profile):
        command = [
            "sh",
            "-c",
            'exec "$@" 3<&0 4>&1 >/dev/null 2>&1',
            "sh",
            PROGRAM,
            *OPTIONS,
            f"--user-data-dir={profile}",
        ]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._unread, self._session, self.events = b"", {}, []
        target = self.ask("Target.createTarget", url="about:blank")
        self._session = self.ask("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Network"):
            self.ask(f"{domain}.enable")

    def close(self):
        self._process.stdin.close()
        self._process.wait()
        self._process.stdout.close()

    def ask(self, method, **params):
        self._process.stdin.write(
            json.dumps({"id": 1, "method": method, "params": params, **self._session}).encode() + b"\0"
        )
        while "id" not in (message := self._next()):
            self.events.append(message)
        return message["result"]

    def open(self, url):
        self.events = []
        self.ask("Page.navigate", url=url)
        while not self.heard("Page.loadEventFired"):
            self.events.append(self._next())
        self.value(TWO_FRAMES)

    def heard(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def value(self, expression):
        return self.ask("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)["result"].get(
            "value"
        )

    def text(self, selector):
        return self.value(f"[...document.querySelectorAll('{selector}')].map((element) => element.textContent)")

    def click(self, selector, across=0.5):
        box = self.value(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        place = {"x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.ask("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)
        self.value(TWO_FRAMES)

    def scene(self):
        """The pixels of the part of the window that shows the scene."""
        box = self.value("document.querySelector('canvas').getBoundingClientRect().toJSON()")
        data = self.ask("Page.captureScreenshot")["data"]
        image = Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB")
        return np.array(image.crop([box[side] for side in ("left", "top", "right", "bottom")]), int)

    def _next(self):
        while b"\0" not in self._unread:
            if not (more := os.read(self._process.stdout.fileno(), 1 << 16)):
                raise EOFError("the browser ended")
            self._unread += more
        message, self._unread = self._unread.split(b"\0", 1)
        return json.loads(message)
