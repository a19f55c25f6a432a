"use strict";
// The map: its view, its labels, and the pointer. A place is [name, x, y], and an arc [name, node, node].
const source = document.getElementById("network");
const network = JSON.parse(source.textContent);
const map = document.getElementById("map");
const whole = (({ x, y, width, height }) => ({ x, y, width, height }))(map.viewBox.baseVal);
const DEEPEST = 2000, FONT = 12, LONGEST_LABEL = 26, MOST_LABELS = 120, REACH = 14;
let view = { ...whole };
let pinned = []; // the places of the choice, whose names show before all others

const pixel = () => 1 / map.getScreenCTM().a;
const pointAt = (x, y) => new DOMPoint(x, y).matrixTransform(map.getScreenCTM().inverse());

function draw() {
  map.setAttribute("viewBox", `${view.x} ${view.y} ${view.width} ${view.height}`);
  map.classList.toggle("near", view.width < whole.width / (map.classList.contains("large") ? 5 : 1.01));
  for (const side of ["markerWidth", "markerHeight"]) document.getElementById("arrow").setAttribute(side, 9 * pixel());
  placeLabels();
}

function shape(tag, attributes, text = "") {
  const element = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

// Each name takes the first free spot round its place. A pinned one goes farther, with a line back to it.
// Where the works' names do not all fit by their marks, their numbers stand for them.
function placeLabels(byNumber = false) {
  const unit = pixel(), frame = map.getBoundingClientRect();
  const [first, last] = [pointAt(frame.left, frame.top), pointAt(frame.right, frame.bottom)];
  const inView = ([, x, y]) => x > first.x && x < last.x && y > first.y && y < last.y;
  const strong = new Set([...pinned.slice(0, 40), ...network.works].filter(inView));
  const others = network.nodes.filter(inView);
  const boxes = [...strong].map(([, x, y]) => [x - 6 * unit, y - 6 * unit, x + 6 * unit, y + 6 * unit]);
  const isFree = (box) => box[0] > first.x && box[2] < last.x && box[1] > first.y && box[3] < last.y &&
    boxes.every((other) => box[0] > other[2] || box[2] < other[0] || box[1] > other[3] || box[3] < other[1]);
  // A work's label must be nearer to its own mark than to another work's.
  const gap = ([, x, y], box) => Math.hypot(Math.max(box[0] - x, 0, x - box[2]), Math.max(box[1] - y, 0, y - box[3]));
  const isByItsMark = (place, box) => !network.works.includes(place) ||
    network.works.every((other) => gap(place, box) <= gap(other, box));
  const height = (FONT + 3) * unit;
  const widthOf = (text) => (0.66 * FONT * text.length + 2) * unit;
  function freeSpot(place, text, mayGoFar) {
    const [, x, y] = place, width = widthOf(text);
    const beside = (rises) => rises.flatMap((rise) => [x + 8 * unit, x - 8 * unit - width].map((left) => [left, y + rise * 1.05 * height]));
    const centred = Math.min(Math.max(x - width / 2, first.x + unit), last.x - width - unit);
    const spots = beside([-1, 0]);
    if (strong.has(place)) spots.push([centred, y - 8 * unit - height], [centred, y + 8 * unit]);
    if (mayGoFar) spots.push(...beside([-2, 1, -3, 2, -4, 3, -5, 4, -6, 5]).map((spot) => [...spot, true]));
    const fits = (box) => isFree(box) && isByItsMark(place, box);
    return spots.find(([left, top]) => fits([left, top, left + width, top + height]));
  }
  const drawn = [];
  for (const place of new Set([...strong, ...(others.length > MOST_LABELS ? [] : others)])) {
    const [name, x, y] = place, isWork = network.works.includes(place);
    const shortened = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    const text = isWork && byNumber ? name.split(" ")[0] : shortened;
    const spot = freeSpot(place, text, isWork ? byNumber : strong.has(place));
    if (!spot && isWork && !byNumber) return placeLabels(true);
    if (!spot) continue;
    const [left, top, isFar] = spot, width = widthOf(text), isLeft = left < x, end = isLeft ? left + width : left;
    boxes.push([left, top, left + width, top + height]);
    if (isFar) drawn.push(shape("line", { x1: x, y1: y, x2: end, y2: top + height / 2 }));
    const label = shape("text", {
      transform: `translate(${end} ${top + FONT * unit}) scale(${unit})`,
      "text-anchor": isLeft ? "end" : "start", "font-size": FONT, "stroke-width": 3, class: strong.has(place) ? "strong" : "",
    }, text);
    if (text !== name) label.append(shape("title", {}, name));
    drawn.push(label);
  }
  document.getElementById("labels").replaceChildren(...drawn);
}

// The point stays where it is. A factor of 0 shows the whole.
function zoom(factor, { x, y } = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  factor = Math.min(factor, (DEEPEST * view.width) / whole.width);
  view = view.width >= factor * whole.width ? { ...whole }
    : { x: x - (x - view.x) / factor, y: y - (y - view.y) / factor, width: view.width / factor, height: view.height / factor };
  draw();
}

function pan(right, down) {
  view.x += right * pixel();
  view.y += down * pixel();
  draw();
}

// In a large network a choice is a speck, so the map moves to it.
function bringNear(places) {
  if (!places.length || !map.classList.contains("large")) return zoom(0);
  const ends = (at) => places.reduce(([low, high], place) => [Math.min(low, place[at]), Math.max(high, place[at])], [Infinity, -Infinity]);
  const [[left, right], [top, bottom]] = [ends(1), ends(2)];
  const share = Math.max((1.7 * (right - left)) / whole.width, (1.7 * (bottom - top)) / whole.height, 0.01);
  if (share >= 1) return zoom(0);
  const [width, height] = [share * whole.width, share * whole.height];
  view = { x: (left + right - width) / 2, y: (top + bottom - height) / 2, width, height };
  draw();
}

function nearestArc({ x, y }) {
  let nearest = -1, least = REACH * pixel();
  network.arcs.forEach(([, u, v], arc) => {
    const [[, x1, y1], [, x2, y2]] = [network.nodes[u], network.nodes[v]];
    const along = Math.min(Math.max(((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1), 0), 1);
    const distance = Math.hypot(x1 + along * (x2 - x1) - x, y1 + along * (y2 - y1) - y);
    if (distance < least) [nearest, least] = [arc, distance];
  });
  return nearest;
}

const fingers = new Map();
let travelled = 0; // pixels since the first went down, which tell a drag from a click
map.addEventListener("pointerdown", (event) => {
  travelled = fingers.size ? Infinity : 0;
  fingers.set(event.pointerId, event);
  map.setPointerCapture(event.pointerId);
});
map.addEventListener("pointermove", (event) => {
  const before = fingers.get(event.pointerId);
  if (!before) return;
  const other = [...fingers.values()].find((finger) => finger !== before);
  const apart = (one, two) => Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY);
  fingers.set(event.pointerId, event);
  travelled += apart(event, before);
  if (other) zoom(apart(event, other) / (apart(before, other) || 1), pointAt(other.clientX, other.clientY));
  else pan(before.clientX - event.clientX, before.clientY - event.clientY);
});
for (const name of ["pointerup", "pointercancel"]) map.addEventListener(name, (event) => fingers.delete(event.pointerId));
map.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), { passive: false });
map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return; // so that the page still scrolls
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, pointAt(event.clientX, event.clientY));
}, { passive: false });
map.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: [-50, 0], ArrowRight: [50, 0], ArrowUp: [0, -50], ArrowDown: [0, 50] }[event.key];
  const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
  if (event.ctrlKey || event.metaKey || !(step || factor)) return;
  event.preventDefault();
  step ? pan(...step) : zoom(factor);
});
for (const button of document.querySelectorAll("[data-zoom]")) button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
new ResizeObserver(draw).observe(map);
