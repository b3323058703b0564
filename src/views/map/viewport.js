// Zooming and dragging the map, and finding the link or site under the pointer.

const map = document.getElementById("map");
const linkPaths = [...document.querySelectorAll("#links path")];
const nodeMarks = [...document.querySelectorAll("#nodes g")];
const view = map.viewBox.baseVal;
const whole = { width: view.width, height: view.height };
const MOST_ZOOM = 128;
// In pixels on the screen: how far a click may miss its link, and how far the pointer moves before it drags.
const CLICK_RANGE = 10;
const DRAG_THRESHOLD = 4;
let namesLevel = null;

function pointOf(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
}

// Keeps dots and names at their size, and shows the names that have room.
function rescale() {
  const magnification = map.getScreenCTM().a;
  const level = Math.max(0, Math.floor(Math.log2(magnification) + 1e-6));
  map.style.setProperty("--shrink", 1 / Math.max(magnification, 1));
  if (level === namesLevel) return;
  namesLevel = level;
  for (const name of document.querySelectorAll("#names g, #link-names g")) {
    name.style.display = name.dataset.level <= level ? "" : "none";
  }
}

function zoom(factor, centre = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  const width = Math.min(2 * whole.width, Math.max(whole.width / MOST_ZOOM, view.width / factor));
  const ratio = width / view.width;
  const [x, y] = [centre.x + (view.x - centre.x) * ratio, centre.y + (view.y - centre.y) * ratio];
  Object.assign(view, { x, y, width, height: view.height * ratio });
  rescale();
}

// The distance from a point to a link's path, which is a line or a gentle curve.
function distanceTo(path, point) {
  const length = path.getTotalLength();
  const steps = path.getAttribute("d").includes("Q") ? 8 : 1;
  let [least, from] = [Infinity, path.getPointAtLength(0)];
  for (let step = 1; step <= steps; step++) {
    const to = path.getPointAtLength((length * step) / steps);
    const [across, down] = [to.x - from.x, to.y - from.y];
    const along = ((point.x - from.x) * across + (point.y - from.y) * down) / (across ** 2 + down ** 2 || 1);
    const share = Math.min(1, Math.max(0, along));
    least = Math.min(least, Math.hypot(from.x + share * across - point.x, from.y + share * down - point.y));
    from = to;
  }
  return least;
}

// The position of the link nearest to a click, or -1 if none is near.
function linkAt(event) {
  const point = pointOf(event);
  let [nearest, least] = [linkPaths.indexOf(event.target), CLICK_RANGE / map.getScreenCTM().a];
  // A click that a script or an assistive tool sends to a link has no place.
  if (event.detail === 0 && nearest >= 0) return nearest;
  linkPaths.forEach((path, link) => {
    const distance = distanceTo(path, point);
    if (distance < least) [nearest, least] = [link, distance];
  });
  return nearest;
}

// The event of the site nearest to the pointer, or -1 if none is near.
function siteAt(event) {
  const point = pointOf(event);
  let [nearest, least] = [-1, CLICK_RANGE / map.getScreenCTM().a];
  for (const node of new Set(network.risks.flatMap(({ nodes }) => nodes))) {
    const { e: x, f: y } = nodeMarks[node].transform.baseVal[0].matrix;
    const distance = nodeMarks[node].contains(event.target) ? 0 : Math.hypot(x - point.x, y - point.y);
    if (distance < least) [nearest, least] = [node, distance];
  }
  return nearest < 0 ? -1 : siteEvent(nearest);
}

function watchMap(onClick) {
  let grip = null;
  map.addEventListener("pointerdown", (event) => {
    grip = { point: pointOf(event), x: event.clientX, y: event.clientY, dragged: false };
  });
  map.addEventListener("pointermove", (event) => {
    if (!grip || !event.buttons) return;
    grip.dragged ||= Math.hypot(event.clientX - grip.x, event.clientY - grip.y) > DRAG_THRESHOLD;
    if (!grip.dragged) return;
    const point = pointOf(event);
    view.x += grip.point.x - point.x;
    view.y += grip.point.y - point.y;
  });
  map.addEventListener("click", (event) => {
    const chosen = grip?.dragged ? undefined : [siteAt(event), linkAt(event)].find((found) => found >= 0);
    grip = null;
    if (chosen !== undefined) onClick(chosen);
  });
  const onWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(Math.exp(-pixels / 400), pointOf(event));
  };
  map.addEventListener("wheel", onWheel, { passive: false });
  document.getElementById("zoom-in").onclick = () => zoom(2);
  document.getElementById("zoom-out").onclick = () => zoom(0.5);
  document.getElementById("zoom-fit").onclick = () => {
    Object.assign(view, { x: 0, y: 0, ...whole });
    rescale();
  };
  addEventListener("resize", rescale);
  rescale();
}

