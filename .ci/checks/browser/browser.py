"""Headless Chromium, driven over its DevTools pipe."""

import fcntl
import json
import os
import select
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
    "--window-size=1500,1000",
]
PATIENCE_SECONDS = 120


class Browser:
    """One tab. `events` collects all that the page reports, such as errors and requests."""

    def __init__(self) -> None:
        # Chromium's other processes may still write here after the first has ended.
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        (its_input, self.commands), (self.answers, its_output) = os.pipe(), os.pipe()
        # Chromium wants its ends of the pipes as descriptors 3 and 4, so they are first moved clear of those.
        ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 20) for end in (its_input, its_output)]
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        shell = ["bash", "-c", f'exec chromium "$@" 3<&{ends[0]} 4>&{ends[1]}', "chromium"]
        command = [*shell, *FLAGS, *sandbox, f"--user-data-dir={self.profile.name}"]
        self.process = subprocess.Popen(command, pass_fds=ends, stderr=subprocess.DEVNULL)
        for end in (its_input, its_output, *ends):
            os.close(end)
        self.unread = b""
        self.events: list[dict[str, Any]] = []
        self.attachment: dict[str, str] = {}
        tab = self.call("Target.createTarget", url="about:blank")
        self.attachment = self.call("Target.attachToTarget", flatten=True, **tab)
        self.call("Runtime.enable")
        self.call("Network.enable")

    def call(self, method: str, **parameters: object) -> Any:
        message = {"id": 1, "method": method, "params": parameters, **self.attachment}
        os.write(self.commands, json.dumps(message).encode() + b"\0")
        while "id" not in (answer := self.receive()):
            self.events.append(answer)
        return answer["result"]

    def receive(self) -> Any:
        while b"\0" not in self.unread:
            ready = select.select([self.answers], [], [], PATIENCE_SECONDS)[0]
            if not ready or not (more := os.read(self.answers, 1 << 20)):
                raise RuntimeError("Chromium does not answer")
            self.unread += more
        message, _, self.unread = self.unread.partition(b"\0")
        return json.loads(message)

    def evaluate(self, script: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, condition: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.evaluate(condition):
            assert time.monotonic() < deadline, condition
            time.sleep(0.05)

    def open(self, page: Path) -> None:
        self.call("Page.navigate", url=page.as_uri())
        self.wait_for(f"location.href === {json.dumps(page.as_uri())} && document.readyState === 'complete'")

    def drag(self, start: list[float], end: list[float]) -> None:
        for kind, (x, y) in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", buttons=1, clickCount=1)

    def click(self, point: list[float]) -> None:
        self.drag(point, point)

    def close(self) -> None:
        os.close(self.commands)
        self.process.wait(PATIENCE_SECONDS)
        self.profile.cleanup()
