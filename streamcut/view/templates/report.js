"use strict";
const drawing = document.getElementById("drawing");
const key = document.getElementById("key");
const invitation = key ? key.textContent : "";

const svg = drawing.querySelector("svg");
const view = svg?.viewBox.baseVal;
const whole = view && { x: view.x, y: view.y, width: view.width, height: view.height };
const DEEPEST = 500;

function mark(ids, name) {
  const elements = ids.map((id) => document.getElementById(id)).filter(Boolean);
  for (const element of elements) element.classList.add(name);
  return elements;
}

// Runs of numbers, such as "0-3 7-7".
function idsOf(runs, prefix) {
  return runs.split(" ").filter(Boolean).flatMap((run) => {
    const [first, last] = run.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, step) => prefix + (first + step));
  });
}

// The point stays where it is. A factor of 0 shows the whole.
function zoom(factor, x = view.x + view.width / 2, y = view.y + view.height / 2) {
  if (view.width >= factor * whole.width) return Object.assign(view, whole);
  factor = Math.min(factor, (DEEPEST * view.width) / whole.width);
  view.x = x - (x - view.x) / factor;
  view.y = y - (y - view.y) / factor;
  view.width /= factor;
  view.height /= factor;
}

// In a large network a cut is a speck, so the map moves to it.
function bringNear(elements) {
  const boxes = elements.map((element) => element.getBBox());
  const least = (end) => boxes.reduce((low, box) => Math.min(low, end(box)), Infinity);
  const [left, top] = [least((box) => box.x), least((box) => box.y)];
  const [right, bottom] = [-least((box) => -box.x - box.width), -least((box) => -box.y - box.height)];
  const share = Math.max((2 * (right - left)) / whole.width, (2 * (bottom - top)) / whole.height, 0.12);
  if (!boxes.length || share >= 1) return zoom(0);
  const [width, height] = [share * whole.width, share * whole.height];
  Object.assign(view, { x: (left + right - width) / 2, y: (top + bottom - height) / 2, width, height });
}

if (svg) {
  const at = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  let held = null;
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, at(event).x, at(event).y);
  });
  svg.addEventListener("pointerdown", (event) => {
    held = at(event);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!held) return;
    const now = at(event);
    view.x += held.x - now.x;
    view.y += held.y - now.y;
  });
  svg.addEventListener("lostpointercapture", () => (held = null));
  for (const button of drawing.querySelectorAll("button")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
}

// Choosing the chosen cut again puts the shading back.
function choose(row) {
  const lit = !row.hasAttribute("aria-current");
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  for (const element of drawing.querySelectorAll("svg [class]")) element.removeAttribute("class");
  drawing.classList.toggle("lit", lit);
  key.textContent = lit ? key.dataset.lit : invitation;
  if (!lit) return;
  row.setAttribute("aria-current", "true");
  const failed = mark(row.dataset.failed.split(" "), "failed");
  const fed = mark(idsOf(row.dataset.sourceSide, "node-"), "source-side");
  const beyond = mark(idsOf(row.dataset.sinkSide, "node-"), "sink-side");
  mark(idsOf(row.dataset.sourceSide, "name-"), "source-side");
  if (svg.classList.contains("map")) bringNear(fed.length ? failed : failed.concat(beyond));
  drawing.scrollIntoView({ block: "nearest" });
}

for (const row of document.querySelectorAll(".cut[tabindex]")) {
  row.addEventListener("click", () => choose(row));
  row.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      choose(row);
    }
  });
}
