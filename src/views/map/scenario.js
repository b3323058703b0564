// What failures do to the groups of a plan. This follows `Plan::route_in`. An event is a position among
// the links, followed by the risks.

const { network, plan, rows } = JSON.parse(document.getElementById("data").textContent);
const CUT_OFF = -1;
// Stands for a route that the page leaves out.
const LEFT_OUT = -2;
// Stands for the route of a group that is hit, and need not survive so many events.
const DROPPED = -3;

function riskOf(event) {
  return network.risks[event - network.links.length];
}

function linksDown(events) {
  return events.flatMap((event) => riskOf(event)?.links ?? [event]);
}

function sitesDown(events) {
  return events.flatMap((event) => riskOf(event)?.nodes ?? []);
}

// The event of the risk that takes down a node, or -1. A risk with no other node comes first.
function siteEvent(node) {
  const holding = network.risks.filter(({ nodes }) => nodes.includes(node));
  const risk = holding.find(({ nodes }) => nodes.length === 1) ?? holding[0];
  return risk ? network.links.length + network.risks.indexOf(risk) : -1;
}

// The risk that keeps these events from being a scenario of the plan, if there is one.
function unplannedRisk(events) {
  return events.length < 2 ? undefined : events.map(riskOf).find((risk) => risk?.alone);
}

function linksOf(route) {
  return route < 0 ? [] : plan.routes[route].flatMap((lightpath) => plan.lightpaths[lightpath].links);
}

// By node: a number that it shares with the nodes that usable links still join it to.
function connectedParts(down) {
  const leader = network.nodes.map((_, node) => node);
  const find = (node) => {
    while (leader[node] !== node) node = leader[node] = leader[leader[node]];
    return node;
  };
  network.links.forEach(({ ends, usable }, link) => {
    if (usable && !down.includes(link)) leader[find(ends[0])] = find(ends[1]);
  });
  return leader.map((_, node) => find(node));
}

// Gives the route of a group that the second failure moves.
function secondRoutes(first, second) {
  const row = rows[plan.twin[second]];
  if (row === null) {
    const part = connectedParts(linksDown([first, second]));
    return (group) => {
      const [source, target] = plan.groups[group].terminals;
      return part[source] === part[target] ? LEFT_OUT : CUT_OFF;
    };
  }
  const [moves, lists] = row;
  const exceptions = (lists[plan.twin[first]] ?? []).map((position) => moves[position]);
  const routes = new Map([...plan.singles[second], ...exceptions]);
  return (group) => routes.get(group) ?? CUT_OFF;
}

// The groups that one or two failures take off their working route, each with its route: the lost, the dropped, the moved.
function changesAfter([first, second]) {
  const orDropped = ([group, route]) => [group, plan.groups[group].survive < 1 ? DROPPED : route];
  const routes = new Map(plan.singles[first].map(orDropped));
  if (second !== undefined) {
    const down = linksDown([second]);
    const hitAgain = [...routes].filter(([, route]) => linksOf(route).some((link) => down.includes(link)));
    const hitFirstTime = plan.singles[second].filter(([group]) => !routes.has(group));
    const routeOf = secondRoutes(first, second);
    for (const [group] of [...hitAgain, ...hitFirstTime]) {
      routes.set(group, plan.groups[group].survive < 2 ? DROPPED : routeOf(group));
    }
  }
  const changes = [...routes].map(([id, route]) => ({ id, group: plan.groups[id], route }));
  const rank = ({ route }) => ({ [CUT_OFF]: 0, [DROPPED]: 1 })[route] ?? 2;
  return changes.sort((a, b) => rank(a) - rank(b) || a.id - b.id);
}

// The lightpaths of a route in the direction of travel from `origin`.
function legsOf(route, origin) {
  const walk = (lightpaths) => {
    const legs = [];
    let at = origin;
    for (const id of lightpaths) {
      const { wavelength, installed, nodes, links } = plan.lightpaths[id];
      if (nodes[0] !== at && nodes.at(-1) !== at) return null;
      const turn = (items) => (nodes[0] === at ? items : [...items].reverse());
      legs.push({ id, wavelength, installed, nodes: turn(nodes), links: turn(links) });
      at = legs.at(-1).nodes.at(-1);
    }
    return legs;
  };
  return walk(plan.routes[route]) ?? walk([...plan.routes[route]].reverse()) ?? [];
}

