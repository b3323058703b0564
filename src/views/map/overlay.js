// What is drawn over the map: failures, old and new routes with their demands' names, and a risk under the pointer.

// None is red, which marks a failure. All are dark enough for text.
const ROUTE_COLOURS = ["#007a5a", "#0062b1", "#d97b00", "#b0499a", "#3fa7e0", "#7a4b21", "#5f3dc4", "#8a9400"];
// In pixels on the screen: between the routes that share a link, and between lines of text.
const LANE_WIDTH = 4.5;
const LINE_HEIGHT = 15;
const MOST_CAPTIONS = 16;

function drawn(tag, className, attributes = {}) {
  const made = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries({ class: className, ...attributes })) made.setAttribute(name, value);
  return made;
}

function trace(links, className) {
  return [...new Set(links)].map((link) => drawn("path", className, { d: linkPaths[link].getAttribute("d") }));
}

function rings(nodes, className, r) {
  return [...new Set(nodes)].map((node) => {
    const mark = drawn("g", "", { transform: nodeMarks[node].getAttribute("transform") });
    mark.append(drawn("circle", className, { r }));
    return mark;
  });
}

// The new routes, side by side where they share a link.
function lanes(moved) {
  const colours = new Map();
  for (const { route, colour } of moved) {
    for (const link of linksOf(route)) colours.set(link, (colours.get(link) ?? new Set()).add(colour));
  }
  return [...colours].flatMap(([link, sharing]) => {
    const [from, to] = [0, linkPaths[link].getTotalLength()].map((along) => linkPaths[link].getPointAtLength(along));
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    return [...sharing].map((colour, lane) => {
      const [path] = trace([link], "after");
      const aside = (lane - (sharing.size - 1) / 2) * LANE_WIDTH;
      const shift = [-Math.sin(angle), Math.cos(angle)].map((share) => `calc(var(--shrink) * ${share * aside}px)`);
      Object.assign(path.style, { stroke: colour, transform: `translate(${shift.join(",")})` });
      return path;
    });
  });
}

function demandNames({ demands }, most) {
  return demands.slice(0, most).join(", ") + (demands.length > most ? ` and ${demands.length - most} more` : "");
}

// The names of what has failed, and of few enough moved demands. Each stands on the emptiest of its links.
function captions(failed, moved) {
  const lines = new Map();
  const caption = (links, text, colour) => {
    const crowding = (link) => (lines.get(link) ?? 0) - linkPaths[link].getTotalLength() / 1e6;
    const link = links.reduce((best, next) => (crowding(next) < crowding(best) ? next : best));
    const line = lines.get(link) ?? 0;
    lines.set(link, line + 1);
    const { x, y } = linkPaths[link].getPointAtLength(linkPaths[link].getTotalLength() / 2);
    const mark = drawn("g", "", { transform: `translate(${x} ${y})` });
    mark.appendChild(drawn("text", "", { y: 4 + line * LINE_HEIGHT, fill: colour })).append(text);
    return mark;
  };
  const causes = failed.filter((event) => linksDown([event]).length > 0);
  const routed = moved.length > MOST_CAPTIONS ? [] : moved.filter(({ route }) => route >= 0);
  return [
    ...causes.map((event) => caption(linksDown([event]), (riskOf(event) ?? network.links[event]).name, "#c1121f")),
    ...routed.map(({ group, route, colour }) => caption(linksOf(route), demandNames(group, 1), colour)),
  ];
}

function drawOverlay(failed, changes) {
  const endsOf = (fate) => changes.flatMap(({ group, route }) => (route === fate ? group.terminals : []));
  const moved = changes.filter(({ route }) => route >= 0);
  document.getElementById("overlay").replaceChildren(
    ...trace(changes.flatMap(({ group }) => linksOf(group.working)), "before"),
    ...lanes(moved),
    ...trace(linksDown(failed), "failed"),
    ...rings(sitesDown(failed), "failed-site", 11),
    ...rings(endsOf(DROPPED), "dropped", 13),
    ...rings(endsOf(CUT_OFF), "cut-off", 9),
  );
  document.getElementById("captions").replaceChildren(...captions(failed, moved));
}

// Shows what the events would take down.
function highlight(events) {
  const marks = [...trace(linksDown(events), "pointed"), ...rings(sitesDown(events), "pointed", 8)];
  document.getElementById("highlight").replaceChildren(...marks);
}

