// The chosen failures, and the list of what they move. Names reach the page only as text nodes.

const selects = [document.getElementById("first"), document.getElementById("second")];
const outcome = document.getElementById("outcome");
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

function routeList(title, route, origin) {
  const describe = ({ id, wavelength, installed, nodes, links }) => {
    const steps = links.map((link, step) => ` –[${network.links[link].name}]– ${network.nodes[nodes[step + 1]]}`);
    const mark = installed ? " (installed)" : "";
    return `lightpath ${id}${mark}, wavelength ${wavelength}: ${network.nodes[nodes[0]]}${steps.join("")}`;
  };
  return [element("b", "", title), element("ol", "", ...legsOf(route, origin).map((leg) => element("li", "", describe(leg))))];
}

function whyUnrouted({ group, route }) {
  if (route === DROPPED) return `It need not survive ${group.survive ? "two failures" : "any failure"}, so it has no new route.`;
  if (sitesDown(failed).some((site) => group.terminals.includes(site))) return "The site at one of its ends is down.";
  return "No usable path is left, so no plan could protect it.";
}

// An entry of the list. Opening it shows its routes, and only those on the map.
function entryFor(change, changes) {
  const { group, route, colour } = change;
  const [source, target] = group.terminals.map((node) => network.nodes[node]);
  const fate = { [CUT_OFF]: "lost", [DROPPED]: "dropped" }[route] ?? "moved";
  const names = element("b", "", demandNames(group, 3));
  const title = element("summary", "", names, `, ${source} to ${target}, ${group.mbps / 1000} Gbps: ${fate}`);
  const members = element("p", "", `Demands: ${group.demands.join(", ")}`);
  const entry = element("details", route === LEFT_OUT ? "unknown" : fate, title, members);
  if (route >= 0) entry.append(...routeList("New route", route, group.terminals[0]));
  if (route >= 0) entry.style.borderColor = names.style.color = colour;
  if (fate !== "moved") entry.append(element("p", "", whyUnrouted(change)));
  entry.append(...routeList(`Working route${group.pinned ? " (pinned)" : ""}`, group.working, group.terminals[0]));
  entry.addEventListener("toggle", () => {
    const entries = outcome.querySelectorAll("details");
    const opened = changes.filter((_, position) => entries[position]?.open);
    if (entry.isConnected) drawOverlay(failed, opened.length ? opened : changes);
  });
  return entry;
}

function leftOutNote(what) {
  const command = `stg2-lab route PLAN --fail '${failed.map((event) => `#${event}`).join(",")}'`;
  return element("p", "note", `This page leaves out ${what}. To see them, run: `, element("code", "", command));
}

function describeOutcome(changes) {
  const risk = unplannedRisk(failed);
  if (risk) {
    const reason = `${risk.name} is planned for only as the one failure, so the plan has no routes for this pair.`;
    return [element("p", "note unplanned", element("b", "", "Not planned for. "), reason)];
  }
  if (!plan) return [leftOutNote("all routes")];
  const [lost, dropped] = [CUT_OFF, DROPPED].map((fate) => changes.filter(({ route }) => route === fate));
  const moved = changes.filter(({ route }) => route !== CUT_OFF && route !== DROPPED);
  const drops = dropped.length ? ` Dropped: ${volumeOf(dropped)}.` : "";
  const parts = [element("p", "", element("b", "", `Moved: ${volumeOf(moved)}. Lost: ${volumeOf(lost)}.${drops}`))];
  if (changes.some(({ route }) => route === LEFT_OUT)) parts.push(leftOutNote("the new routes of the grey entries"));
  if (changes.length > MOST_LISTED) parts.push(leftOutNote(`the entries after the first ${MOST_LISTED}`));
  return [...parts, ...changes.slice(0, MOST_LISTED).map((change) => entryFor(change, changes))];
}

function fail(events) {
  failed = [...new Set(events)];
  const failing = failed.length > 0;
  const changes = failing && plan && !unplannedRisk(failed) ? changesAfter(failed) : [];
  const moved = changes.filter(({ route }) => route >= 0);
  moved.forEach((change, position) => (change.colour = ROUTE_COLOURS[position % ROUTE_COLOURS.length]));
  selects.forEach((select, position) => (select.value = failed[position] ?? ""));
  riskButtons.forEach((button) => (button.ariaPressed = failed.includes(Number(button.value))));
  map.classList.toggle("failing", failing);
  document.getElementById("load-legend").hidden = failing;
  document.getElementById("route-legend").hidden = !failing;
  outcome.replaceChildren(...(failing ? describeOutcome(changes) : []));
  drawOverlay(failed, changes);
}

// A click on what has failed repairs it, and a third failure starts a new scenario.
function toggle(event) {
  if (failed.includes(event)) fail(failed.filter((other) => other !== event));
  else fail(failed.length < 2 ? [...failed, event] : [event]);
}

function riskButton({ name, links, alone, cut }, position) {
  const event = network.links.length + position;
  const weakness = { 1: "cuts off demands", 2: "cuts off demands with a second failure" }[cut];
  const facts = [counted(links.length, "link"), alone && "only alone", weakness].filter(Boolean).join(", ");
  const button = element("button", `cut-${cut}`, name, element("small", "", ` ${facts}`));
  button.onpointerenter = button.onfocus = () => highlight([event]);
  button.onpointerleave = button.onblur = () => highlight([]);
  return Object.assign(button, { value: event, ariaPressed: false, onclick: () => toggle(event) });
}

const riskButtons = network.risks.map(riskButton);
document.getElementById("risks").append(...riskButtons);
document.getElementById("risk-choice").hidden = riskButtons.length === 0;
document.getElementById("dropped-key").hidden = !plan?.groups.some(({ survive }) => survive < 2);
nodeMarks.forEach((mark, node) => {
  mark.onpointerenter = () => highlight([siteEvent(node)].filter((event) => event >= 0));
  mark.onpointerleave = () => highlight([]);
});
for (const select of selects) {
  select.add(new Option("no failure", ""));
  network.links.forEach(({ name, ends }, link) => {
    select.add(new Option(`${name} (${ends.map((node) => network.nodes[node]).join(" to ")})`, link));
  });
  network.risks.forEach(({ name }, position) => select.add(new Option(name, network.links.length + position)));
  select.onchange = () => fail(selects.filter(({ value }) => value !== "").map(({ value }) => Number(value)));
}
document.getElementById("repair").onclick = () => fail([]);
addEventListener("keydown", (event) => event.key === "Escape" && fail([]));
watchMap(toggle);
