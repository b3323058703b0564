// The chosen failures, and what they move: as a list, and on the map. Names reach the page only as text nodes.

const selects = [document.getElementById("first"), document.getElementById("second")];
const outcome = document.getElementById("outcome");
const nodeMarks = document.querySelectorAll("#nodes g");
const MOST_LISTED = 500;
let failed = [];

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function volumeOf(changes) {
  const sum = (measure) => changes.reduce((total, { group }) => total + measure(group), 0);
  return `${counted(sum((group) => group.demands.length), "demand")} (${sum((group) => group.mbps) / 1000} Gbps)`;
}

function drawOverlay(changes) {
  const trace = (links, className) =>
    [...new Set(links)].map((link) => {
      const path = document.createElementNS(map.namespaceURI, "path");
      path.setAttribute("d", linkPaths[link].getAttribute("d"));
      path.setAttribute("class", className);
      return path;
    });
  const ring = (node) => {
    const mark = nodeMarks[node].cloneNode(true);
    mark.firstChild.setAttribute("r", 9);
    mark.firstChild.setAttribute("class", "cut-off");
    return mark;
  };
  const lostEnds = changes.flatMap(({ group, route }) => (route === CUT_OFF ? group.terminals : []));
  document.getElementById("overlay").replaceChildren(
    ...trace(changes.flatMap(({ route }) => linksOf(route)), "after"),
    ...trace(changes.flatMap(({ group }) => linksOf(group.working)), "before"),
    ...trace(failed, "failed"),
    ...[...new Set(lostEnds)].map(ring),
  );
}

function routeList(title, route, origin) {
  const describe = ({ id, wavelength, nodes, links }) => {
    const steps = links.map((link, step) => ` –[${network.links[link].name}]– ${network.nodes[nodes[step + 1]]}`);
    return `lightpath ${id}, wavelength ${wavelength}: ${network.nodes[nodes[0]]}${steps.join("")}`;
  };
  return [element("b", "", title), element("ol", "", ...legsOf(route, origin).map((leg) => element("li", "", describe(leg))))];
}

// An entry of the list. Opening it shows its routes, and only those on the map.
function entryFor(change, changes) {
  const { group, route } = change;
  const [source, target] = group.terminals.map((node) => network.nodes[node]);
  const [className, fate] = { [CUT_OFF]: ["lost", "lost"], [LEFT_OUT]: ["unknown", "moved"] }[route] ?? ["moved", "moved"];
  const title = element("summary", "", `${source} to ${target}, ${volumeOf([change])}: ${fate}`);
  const entry = element("details", className, title, element("p", "", `Demands: ${group.demands.join(", ")}`));
  if (route >= 0) entry.append(...routeList("New route", route, group.terminals[0]));
  if (route === CUT_OFF) entry.append(element("p", "", "No usable path is left, so no plan could protect it."));
  entry.append(...routeList("Working route", group.working, group.terminals[0]));
  entry.addEventListener("toggle", () => {
    const entries = outcome.querySelectorAll("details");
    const opened = changes.filter((_, position) => entries[position]?.open);
    if (entry.isConnected) drawOverlay(opened.length ? opened : changes);
  });
  return entry;
}

function leftOutNote(what) {
  const command = `stg2-lab route PLAN --fail '${failed.map((link) => `#${link}`).join(",")}'`;
  return element("p", "note", `This page leaves out ${what}. To see them, run: `, element("code", "", command));
}

function describeOutcome(changes) {
  if (!plan) return [leftOutNote("all routes")];
  const lost = changes.filter(({ route }) => route === CUT_OFF);
  const moved = changes.filter(({ route }) => route !== CUT_OFF);
  const parts = [element("p", "", element("b", "", `Moved: ${volumeOf(moved)}. Lost: ${volumeOf(lost)}.`))];
  if (changes.some(({ route }) => route === LEFT_OUT)) parts.push(leftOutNote("the new routes of the grey entries"));
  if (changes.length > MOST_LISTED) parts.push(leftOutNote(`the entries after the first ${MOST_LISTED}`));
  return [...parts, ...changes.slice(0, MOST_LISTED).map((change) => entryFor(change, changes))];
}

function fail(links) {
  failed = [...new Set(links)];
  const failing = failed.length > 0;
  const changes = failing && plan ? changesAfter(failed) : [];
  selects.forEach((select, position) => (select.value = failed[position] ?? ""));
  map.classList.toggle("failing", failing);
  document.getElementById("load-legend").hidden = failing;
  document.getElementById("route-legend").hidden = !failing;
  outcome.replaceChildren(...(failing ? describeOutcome(changes) : []));
  drawOverlay(changes);
}

for (const select of selects) {
  select.add(new Option("no failure", ""));
  network.links.forEach(({ name, ends }, link) => {
    select.add(new Option(`${name} (${ends.map((node) => network.nodes[node]).join(" to ")})`, link));
  });
  select.onchange = () => fail(selects.filter(({ value }) => value !== "").map(({ value }) => Number(value)));
}
document.getElementById("repair").onclick = () => fail([]);
addEventListener("keydown", (event) => event.key === "Escape" && fail([]));
// A click on a failed link repairs it, and a third failure starts a new scenario.
watchMap((link) => {
  if (failed.includes(link)) fail(failed.filter((other) => other !== link));
  else fail(failed.length < 2 ? [...failed, link] : [link]);
});
