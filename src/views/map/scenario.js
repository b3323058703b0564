// What failures do to the groups of a plan. This follows `Plan::route_of`.

const { network, plan, rows } = JSON.parse(document.getElementById("data").textContent);
const CUT_OFF = -1;
// Stands for a route that the page leaves out.
const LEFT_OUT = -2;

function linksOf(route) {
  return route < 0 ? [] : plan.routes[route].flatMap((lightpath) => plan.lightpaths[lightpath].links);
}

// By node: a number that it shares with the nodes that usable links still join it to.
function connectedParts(failed) {
  const leader = network.nodes.map((_, node) => node);
  const find = (node) => {
    while (leader[node] !== node) node = leader[node] = leader[leader[node]];
    return node;
  };
  network.links.forEach(({ ends, usable }, link) => {
    if (usable && !failed.includes(link)) leader[find(ends[0])] = find(ends[1]);
  });
  return leader.map((_, node) => find(node));
}

// Gives the route of a group that the second failure moves.
function secondRoutes(first, second) {
  const row = rows[plan.twin[second]];
  if (row === null) {
    const part = connectedParts([first, second]);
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

// The groups that one or two failures take off their working route, each with its route, the lost ones first.
function changesAfter([first, second]) {
  const routes = new Map(plan.singles[first]);
  if (second !== undefined) {
    const hitAgain = [...routes].filter(([, route]) => linksOf(route).includes(second));
    const hitFirstTime = plan.singles[second].filter(([group]) => !routes.has(group));
    const routeOf = secondRoutes(first, second);
    for (const [group] of [...hitAgain, ...hitFirstTime]) routes.set(group, routeOf(group));
  }
  const changes = [...routes].map(([id, route]) => ({ id, group: plan.groups[id], route }));
  return changes.sort((a, b) => (b.route === CUT_OFF) - (a.route === CUT_OFF) || a.id - b.id);
}

// The lightpaths of a route in the direction of travel from `origin`.
function legsOf(route, origin) {
  const walk = (lightpaths) => {
    const legs = [];
    let at = origin;
    for (const id of lightpaths) {
      const { wavelength, nodes, links } = plan.lightpaths[id];
      if (nodes[0] !== at && nodes.at(-1) !== at) return null;
      const turn = (items) => (nodes[0] === at ? items : [...items].reverse());
      legs.push({ id, wavelength, nodes: turn(nodes), links: turn(links) });
      at = legs.at(-1).nodes.at(-1);
    }
    return legs;
  };
  return walk(plan.routes[route]) ?? walk([...plan.routes[route]].reverse()) ?? [];
}

