"""Opens reports in headless Chromium, at a desktop's and a phone's width, and runs inspect.js on each."""

import html
import sys
import tempfile
from pathlib import Path

from browser import Browser


def main() -> None:
    pages = [html.escape(Path(path).read_text(encoding="utf-8")) for path in sys.argv[1:]]
    frames = [f'<iframe width="{width}" srcdoc="{page}"></iframe>' for page in pages for width in (1280, 375)]
    script = Path(__file__).with_name("inspect.js").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        harness = Path(scratch, "harness.html")
        harness.write_text(f'<meta charset="utf-8">{"".join(frames)}<script>{script}</script>', encoding="utf-8")
        browser = Browser()
        try:
            browser.open(harness)
            browser.wait_for("document.querySelector('output') !== null")
            verdict = browser.evaluate("document.querySelector('output').textContent")
        finally:
            browser.close()
    if verdict != "fine":
        sys.exit(verdict)
    print("the page sorts, fits, loads nothing, and has no clipped or overlapping text in a plot")


if __name__ == "__main__":
    main()
