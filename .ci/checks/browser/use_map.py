"""Clicks, zooms and drags a map whose names are markup, and compares what it shows with `stg2-lab route`.
A second map, with risks and protection classes, is compared with its plan's listing.

Usage: use_map.py STG2_LAB SCRATCH
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from browser import Browser
from listing import Listing

MARKUP = '</script><img src=x onerror="document.title=0">&amp;<!--'
# A square with a diagonal chain, a doubled side and a spur.
PLACES = [(0, 0), (4, 0), (4, 3), (0, 3), (1.3, 1), (2.7, 2), (6, 3)]
LINKS = [(0, 1), (0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (4, 5), (5, 2), (2, 6)]
DEMANDS = [(0, 1), (0, 2), (3, 1), (6, 0)]
# For the second map. A risk is its links, its nodes, and whether it fails alone.
RISKS = [([0, 1], [], False), ([3, 7], [], True), ([], [4], False), ([], [2], True)]
CLASSES = [2, 2, 0, 1]
ENTRIES = """[...document.querySelectorAll("#outcome details")].map((entry) => [
    entry.querySelector("p").textContent,
    entry.className,
    entry.className === "moved" ? [...entry.querySelector("ol").children].map((leg) => leg.textContent) : [],
])"""


def run(*arguments: object) -> str:
    return subprocess.run([sys.argv[1], *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def network() -> dict[str, Any]:
    def between(prefix: str, pairs: list[tuple[int, int]], **more: int) -> list[dict[str, object]]:
        return [
            {"id": f"{prefix}{number}{MARKUP}", "source": f"{a}{MARKUP}", "target": f"{b}{MARKUP}", **more}
            for number, (a, b) in enumerate(pairs)
        ]

    return {
        "format": "stg2-instance/1",
        "name": MARKUP,
        "wavelengths": 20,
        "capacity_gbps": 100,
        "reach_km": 600,
        "nodes": [{"id": f"{number}{MARKUP}", "x": x, "y": y} for number, (x, y) in enumerate(PLACES)],
        "links": between("e", LINKS, length_km=150),
        "demands": between("d", DEMANDS, gbps=60),
    }


def network_with_risks() -> dict[str, Any]:
    instance = network()
    instance["format"] = "stg2-instance/2"
    instance["risks"] = [
        {
            "id": f"r{number}{MARKUP}",
            "links": [f"e{link}{MARKUP}" for link in links],
            "nodes": [f"{node}{MARKUP}" for node in nodes],
            "alone": alone,
        }
        for number, (links, nodes, alone) in enumerate(RISKS)
    ]
    instance["installed"] = [{"links": [f"e0{MARKUP}"], "wavelength": 5}]
    for demand, survive in zip(instance["demands"], CLASSES, strict=True):
        demand["survive"] = survive
    instance["demands"][0]["working"] = [0]
    return instance


def solve(instance: dict[str, Any], plan: Path) -> Path:
    plan.with_suffix(".json").write_text(json.dumps(instance))
    run("solve", plan.with_suffix(".json"), "--out", plan)
    run("draw", plan)
    return plan


def middle_of(browser: Browser, link: int) -> Any:
    return browser.evaluate(f"""{{
        const path = document.querySelectorAll("#links path")[{link}];
        const point = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
        [point.x, point.y];
    }}""")


def centre_of(browser: Browser, selector: str, position: int = 0) -> list[float]:
    box = browser.evaluate(f"document.querySelectorAll('{selector}')[{position}].getBoundingClientRect().toJSON()")
    return [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]


def press(browser: Browser, button: str) -> None:
    browser.click(centre_of(browser, f"#{button}"))


def expected_entries(plan: Path, failed: tuple[int, ...]) -> list[list[object]]:
    def describe(leg: dict[str, Any]) -> str:
        steps = "".join(
            f" \u2013[{link}]\u2013 {node}" for link, node in zip(leg["links"], leg["nodes"][1:], strict=True)
        )
        return f"lightpath {leg['lightpath']}, wavelength {leg['wavelength']}: {leg['nodes'][0]}{steps}"

    report = json.loads(run("route", plan, "--fail", ",".join(f"#{link}" for link in failed), "--json"))
    return [
        [f"Demands: {demand['demand']}", demand["status"], [describe(leg) for leg in demand["lightpaths"]]]
        for demand in report["demands"]
    ]


def check_every_scenario(browser: Browser, plan: Path) -> None:
    middles = [middle_of(browser, link) for link in range(len(LINKS))]
    fates = set()
    for first in range(len(LINKS)):
        browser.click(middles[first])
        assert browser.evaluate(ENTRIES) == expected_entries(plan, (first,)), first
        for second in set(range(len(LINKS))) - {first}:
            browser.click(middles[second])
            entries = browser.evaluate(ENTRIES)
            assert entries == expected_entries(plan, (first, second)), (first, second, entries)
            assert browser.evaluate("document.querySelectorAll('#overlay .failed, img').length") == 2
            fates |= {entry[1] for entry in entries}
            browser.click(middles[second])
        press(browser, "repair")
    assert fates == {"moved", "lost"}


def check_risks(browser: Browser, plan: Path) -> None:
    down = [{link} for link in range(len(LINKS))]
    down += [{*links, *(at for at, ends in enumerate(LINKS) if {*ends} & {*nodes})} for links, nodes, _ in RISKS]
    alone = {len(LINKS) + number for number, risk in enumerate(RISKS) if risk[2]}
    listing = Listing(run("export", plan, "--format", "listing"), down, CLASSES)
    fates = set()

    def check(*failed: int) -> None:
        shown = {}
        for demands, fate, legs in browser.evaluate(ENTRIES):
            lightpaths = {int(leg.replace(",", " ").split()[1]) for leg in legs}
            assert all(leg.startswith("lightpath 0 ") == ("(installed)" in leg) for leg in legs)
            shown[int(demands.removeprefix("Demands: d")[0])] = lightpaths or fate
            fates.add(fate)
        unplanned = len(failed) == 2 and not alone.isdisjoint(failed)
        assert shown == ({} if unplanned else listing.changes(failed)), (failed, shown)
        notes, broken, colours = browser.evaluate("""[
            document.querySelectorAll(".unplanned").length,
            document.querySelectorAll("#overlay .failed, img").length,
            new Set([...document.querySelectorAll("#overlay .after")].map((path) => path.style.stroke)).size,
        ]""")
        assert (notes, broken) == (unplanned, len(set().union(*(down[event] for event in failed))))
        assert colours == sum(isinstance(route, set) for route in shown.values())

    browser.open(plan.with_suffix(".html"))
    # A duct is clicked in the list, and a site on the map.
    points = [middle_of(browser, link) for link in range(len(LINKS))]
    for number, (_, nodes, _) in enumerate(RISKS):
        point = centre_of(browser, "#nodes circle", nodes[0]) if nodes else centre_of(browser, "#risks button", number)
        points.append(point)
        browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=point[0], y=point[1])
        browser.wait_for(f"document.querySelectorAll('#highlight path').length === {len(down[len(LINKS) + number])}")
    for first, point in enumerate(points):
        browser.click(point)
        check(first)
        # Pairs of links have been clicked on the first map.
        for second in set(range(0 if first >= len(LINKS) else len(LINKS), len(points))) - {first}:
            browser.click(points[second])
            check(first, second)
            browser.click(points[second])
        browser.click(point)
    assert fates == {"moved", "lost", "dropped"}


def check_zoom_and_drag(browser: Browser) -> None:
    def span() -> float:
        return float(middle_of(browser, 2)[0] - middle_of(browser, 4)[0])

    whole, (x, y) = span(), middle_of(browser, 6)
    press(browser, "zoom-in")
    assert abs(span() - 2 * whole) < 1
    press(browser, "zoom-fit")
    browser.call("Input.dispatchMouseEvent", type="mouseWheel", x=x, y=y, deltaX=0, deltaY=-300)
    browser.wait_for("document.getElementById('map').viewBox.baseVal.width < 1000")
    assert span() > 1.5 * whole
    browser.drag([x, y], [x + 80, y + 40])
    assert all(abs(now - then) < 3 for now, then in zip(middle_of(browser, 6), (x + 80, y + 40), strict=True))
    assert browser.evaluate("document.getElementById('first').value") == "", "a drag is no click"
    browser.click(middle_of(browser, 6))
    assert browser.evaluate("document.getElementById('first').value") == "6"


def check_pages_that_leave_routes_out(browser: Browser, plan: Path, page: Path) -> None:
    run("draw", plan, "--embed", 0, "--out", page.with_name("bare.html"))
    # A budget that holds level 1 alone is far below a megabyte here, so the rows are struck out by hand.
    rows = json.dumps([None] * len(LINKS))
    page.with_name("part.html").write_text(
        re.sub(r'"rows":.*?}</script>', f'"rows":{rows}}}</script>', page.read_text())
    )
    for name, fates in (("bare.html", set()), ("part.html", {"lost", "unknown"})):
        browser.open(page.with_name(name))
        browser.click(middle_of(browser, 0))
        browser.click(middle_of(browser, 1))
        assert "--fail '#0,#1'" in browser.evaluate("document.querySelector('#outcome .note').textContent")
        seen = {entry[1] for entry in browser.evaluate(ENTRIES)}
        for link in (3, 4):
            browser.click(middle_of(browser, link))
        seen |= {entry[1] for entry in browser.evaluate(ENTRIES)}
        assert seen - {"moved"} == fates, seen


def main(scratch: Path) -> None:
    plan = solve(network(), scratch / "markup.plan")
    page = plan.with_suffix(".html")
    browser = Browser()
    try:
        browser.open(page)
        check_every_scenario(browser, plan)
        check_zoom_and_drag(browser)
        assert browser.evaluate("[document.title, document.querySelector('h1').textContent]") == [MARKUP] * 2
        check_pages_that_leave_routes_out(browser, plan, page)
        check_risks(browser, solve(network_with_risks(), scratch / "risks.plan"))
        browser.open(plan.with_suffix(".svg"))
        assert browser.evaluate("document.querySelectorAll('parsererror, img, script').length") == 0
    finally:
        browser.close()
    assert not [event for event in browser.events if event["method"] == "Runtime.exceptionThrown"]
    requests = [
        event["params"]["request"]["url"] for event in browser.events if event["method"] == "Network.requestWillBeSent"
    ]
    assert len(requests) == 5, requests
    print(f"map: the page agrees with `route` in {len(LINKS) ** 2} scenarios and with a listing, zooms, and loads nothing")


if __name__ == "__main__":
    main(Path(sys.argv[2]))
