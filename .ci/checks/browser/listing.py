"""What a listing says of a scenario, worked out from its lines alone."""

CUT_OFF, DROPPED = "-", "dropped"


class Listing:
    """`down` has the links that each event takes down, and `classes` the events that each demand must survive."""

    def __init__(self, text: str, down: list[set[int]], classes: list[int]) -> None:
        self.down, self.classes = down, classes
        self.lists: dict[str, dict[str, list[str]]] = {"lightpath": {}, "group": {}, "route": {}, "working": {}}
        self.listed: dict[tuple[int, ...], dict[str, str]] = {}
        for kind, *words in map(str.split, text.splitlines()[1:-1]):
            if kind in self.lists:
                self.lists[kind][words[0]] = words[2 if kind == "lightpath" else 1 :]
            else:
                failed = tuple(int(word) for word in words if ":" not in word)
                self.listed[failed] = dict(word.split(":") for word in words[len(failed) :])

    def route(self, group: str, failed: tuple[int, ...]) -> str:
        if not failed:
            return self.lists["working"][group][0]
        before = self.route(group, failed[:-1])
        lightpaths = self.lists["route"].get(before, [])
        if self.down[failed[-1]].isdisjoint(int(link) for one in lightpaths for link in self.lists["lightpath"][one]):
            return before
        if len(failed) > self.classes[int(self.lists["group"][group][0])]:
            return DROPPED
        return self.listed.get(failed, {}).get(group) or self.listed[failed[-1:]][group]

    def changes(self, failed: tuple[int, ...]) -> dict[int, set[int] | str]:
        """For each demand that is not on its working route: its lightpaths, or `lost` or `dropped`."""
        changes: dict[int, set[int] | str] = {}
        for group, demands in self.lists["group"].items():
            if (route := self.route(group, failed)) != self.route(group, ()):
                fate = {CUT_OFF: "lost", DROPPED: DROPPED}.get(route) or set(map(int, self.lists["route"][route]))
                changes |= dict.fromkeys(map(int, demands), fate)
        return changes
