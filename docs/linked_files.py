"""An mdBook preprocessor that makes the book stand alone.

Pages link to files elsewhere in the repository, so that they also read well as plain files. Here each such file becomes a
page of an appendix, and each such picture part of its page. A link to a file that is not there ends the build.
"""

import base64
import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent
CODE_OR_LINK = re.compile(r"^```.*?^```|\]\((?P<path>[^):#]+)(?P<anchor>#[^)]*)?\)", re.MULTILINE | re.DOTALL)


def page_of(file: Path) -> str:
    """Its page in the appendix. All pages lie in one folder."""
    return "file-" + re.sub(r"\W+", "-", str(file.relative_to(DOCS.parent))).lower() + ".md"


def relinked(text: str, folder: Path, appendix: list[Path]) -> str:
    """A text from `folder` with links for the book. The files that they lead to join the appendix."""

    def link(match: re.Match[str]) -> str:
        if match["path"] is None:
            return match[0]
        file = Path(os.path.normpath(folder / match["path"]))
        if not file.exists() or not file.is_relative_to(DOCS.parent):
            sys.exit(f"a page in {folder} links to {match['path']}, which is not in the repository")
        if file == DOCS / "SUMMARY.md":
            return "](toc.html)"
        if file.is_relative_to(DOCS):
            return f"]({file.relative_to(DOCS)}{match['anchor'] or ''})"
        if file.suffix == ".svg":
            return f"](data:image/svg+xml;base64,{base64.b64encode(file.read_bytes()).decode()})"
        if file not in appendix:
            appendix.append(file)
        return f"]({page_of(file)}{match['anchor'] or ''})"

    return CODE_OR_LINK.sub(link, text)


def content(file: Path, appendix: list[Path]) -> str:
    title = f"# `{file.relative_to(DOCS.parent)}`\n\n"
    if file.is_dir():
        return title + "".join(f"- `{entry.name}`\n" for entry in sorted(file.iterdir()))
    text = file.read_text(encoding="utf-8")
    if file.suffix != ".md":
        return f"{title}````{file.suffix[1:]}\n{text}\n````\n"
    return ("" if text.startswith("# ") else title) + relinked(text, file.parent, appendix)


def chapters(items: list[Any]) -> Iterator[dict[str, Any]]:
    for item in items:
        if isinstance(item, dict) and "Chapter" in item:
            yield item["Chapter"]
            yield from chapters(item["Chapter"]["sub_items"])


def main() -> None:
    if sys.argv[1:2] == ["supports"]:
        return
    _, book = json.load(sys.stdin)
    appendix: list[Path] = []
    for chapter in chapters(book["items"]):
        chapter["content"] = relinked(chapter["content"], DOCS, appendix)
    book["items"].append({"PartTitle": "Files of the repository"})
    # The list grows while it is read, since these files have links too.
    for file in appendix:
        name, text = str(file.relative_to(DOCS.parent)), content(file, appendix)
        page = {"name": name, "content": text, "path": page_of(file), "sub_items": [], "parent_names": []}
        book["items"].append({"Chapter": page})
    json.dump(book, sys.stdout)


if __name__ == "__main__":
    main()
