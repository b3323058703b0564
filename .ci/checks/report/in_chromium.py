"""Opens reports in headless Chromium, at a desktop's and a phone's width, and runs inspect.js on each."""

import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def main() -> None:
    pages = [html.escape(Path(path).read_text(encoding="utf-8")) for path in sys.argv[1:]]
    frames = [f'<iframe width="{width}" srcdoc="{page}"></iframe>' for page in pages for width in (1280, 375)]
    script = Path(__file__).with_name("inspect.js").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        harness = Path(scratch, "harness.html")
        harness.write_text(f'<meta charset="utf-8">{"".join(frames)}<script>{script}</script>', encoding="utf-8")
        flags = [*FLAGS, f"--user-data-dir={scratch}/profile", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        command = ["chromium", *flags, "--dump-dom", harness.as_uri()]
        dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300).stdout
    verdict = re.search(r"<output>(.*)</output>", dom, re.DOTALL)
    if not verdict or verdict[1] != "fine":
        sys.exit(html.unescape(verdict[1]) if verdict else "inspect.js did not finish")
    print("the page sorts, fits, loads nothing, and has no clipped or overlapping text in a plot")


if __name__ == "__main__":
    main()
