// Choosing: by a row, by a click on the map, or by a search.
const drawing = document.getElementById("drawing");
const panel = document.getElementById("chosen");
const LIT = ["failed", "source-side", "sink-side", "brief", "closed", "route-0", "route-1"];
const NAMES_SHOWN = 20;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function clear() {
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  for (const lit of map.querySelectorAll(LIT.map((name) => `.${name}`).join())) lit.classList.remove(...LIT);
  drawing.classList.remove("lit");
  panel.replaceChildren();
  pinned = [];
  placeLabels();
}

function listOf(places) {
  const names = places.map(([name]) => name), rest = names.slice(NAMES_SHOWN);
  const more = element("details", element("summary", `and ${rest.length.toLocaleString("en")} more`), rest.join(", "));
  return element("span", names.slice(0, NAMES_SHOWN).join(", "), rest.length ? more : "");
}

function show(choice, { moves = true, title = choice.title, ends = [] } = {}) {
  clear();
  const { arcs = [], nodes = [], devices = [], ties = [], routes = [], facts = [], work } = choice;
  const nodesIn = (runs = []) => runs.flatMap(([first, end]) => network.order.slice(first, end));
  const [fed, dry] = [nodesIn(choice.fed), nodesIn(choice.dry)];
  const stayOff = new Set(dry);
  const brief = nodesIn(choice.brief).filter((node) => !stayOff.has(node));
  const mark = (kind, numbers, look) => numbers.forEach((at) => document.getElementById(`${kind}-${at}`).classList.add(look));
  mark("arc", arcs, "failed");
  mark("node", nodes, "failed");
  mark("device", devices, "failed");
  mark("work", work ? [work] : [], "failed");
  mark("node", fed, "source-side");
  mark("node", dry, "sink-side");
  mark("node", brief, "brief");
  mark("device", ties, "closed");
  routes.forEach((route, at) => mark("arc", route, `route-${at}`));
  drawing.classList.add("lit");
  const of = (kind, numbers) => numbers.map((at) => network[kind][at]);
  const lists = [
    [panel.dataset.devices, of("devices", devices)],
    ["Ties to close", of("devices", ties)],
    ["Off until switching", of("nodes", brief)],
    [choice.brief ? "Off until the repair" : panel.dataset.lost, of("nodes", dry)],
    ...routes.map((route, at) => [at ? "Backup (green)" : "Route (blue)", of("arcs", route)]),
    ["Holds", arcs.length > 1 ? of("arcs", arcs) : []],
  ].filter(([, places]) => places.length).map(([name, places]) => [name, listOf(places)]);
  const rows = [...facts, ...lists].flatMap(([name, value]) => [element("dt", name), element("dd", value)]);
  panel.append(element("h3", title), element("dl", ...rows));
  pinned = [...ends, ...of("devices", [...devices, ...ties]), ...of("nodes", dry.length + devices.length > NAMES_SHOWN / 2 ? [] : dry)];
  const around = of("nodes", [...nodes, ...[...arcs, ...routes.flat()].flatMap((arc) => network.arcs[arc].slice(1))]);
  moves ? bringNear([...around, ...pinned, ...of("works", work ? [work - 1] : [])]) : placeLabels();
  for (const part of moves ? [panel, map] : []) part.scrollIntoView({ block: "nearest" });
}

// An arc shows with its segment, where it has one.
function showArc(arc, moves = true) {
  const [name, u, v] = network.arcs[arc], [from, to] = [network.nodes[u], network.nodes[v]];
  const choice = network.choices[network.ofArcs[arc]] ?? { title: name, arcs: [arc] };
  const title = `${name} (${from[0]} – ${to[0]})${choice.title === name ? "" : `, in ${choice.title.replace("Segment", "segment")}`}`;
  show(choice, { moves, title, ends: [[name, (from[1] + to[1]) / 2, (from[2] + to[2]) / 2]] });
}

map.addEventListener("click", (event) => {
  if (travelled > 5) return;
  const arc = nearestArc(pointAt(event.clientX, event.clientY));
  arc < 0 ? clear() : showArc(arc, false);
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  if (document.activeElement === panel) document.querySelector("[aria-current]")?.focus();
  clear();
});

// Where showing the map has scrolled the row away, the focus goes along. Escape brings it back.
function keepFocusInView(row) {
  const { top, bottom } = row.getBoundingClientRect();
  if (top < 0 || bottom > innerHeight) panel.focus();
}

// A table is one stop for the tab key, and the arrows move within it.
for (const body of document.querySelectorAll("tbody")) {
  const rows = [...body.querySelectorAll(".cut")];
  const focus = (row) => rows.forEach((one) => (one.tabIndex = one === row ? 0 : -1));
  focus(rows[0]);
  rows.forEach((row, at) => {
    row.addEventListener("click", () => {
      focus(row);
      if (row.hasAttribute("aria-current")) return clear();
      show(network.choices[row.dataset.choice]);
      row.setAttribute("aria-current", "true");
    });
    row.addEventListener("keydown", (event) => {
      const next = rows[at + { ArrowDown: 1, ArrowUp: -1 }[event.key]];
      if (next) focus(next), next.focus();
      else if (event.key === "Enter" || event.key === " ") row.click(), keepFocusInView(row);
      else return;
      event.preventDefault();
    });
  });
}

const findable = [
  ...network.arcs.map(([name], at) => [name, () => showArc(at)]),
  ...network.nodes.map((place, at) => [place[0], () => show({ title: `Node ${place[0]}`, nodes: [at] }, { ends: [place] })]),
  ...network.devices.map(([name], at) => [name, () => show({ title: `Device ${name}`, devices: [at] })]),
  ...network.choices.filter(({ title }) => title.startsWith("Segment ")).map((choice) => [choice.title.slice(8), () => show(choice)]),
  ...network.choices.filter(({ find }) => find).map((choice) => [choice.find, () => show(choice)]),
].map(([name, choose]) => ({ name, choose, folded: name.toLowerCase() }));
const search = document.getElementById("search");
let matches = [];
search.addEventListener("input", () => {
  const text = search.value.trim().toLowerCase();
  matches = text ? findable.filter(({ folded }) => folded.includes(text)).sort((one, other) => one.name.length - other.name.length) : [];
  const buttons = matches.slice(0, 6).map(({ name, choose }) => Object.assign(element("button", name), { onclick: choose }));
  const more = matches.length > 6 ? `and ${(matches.length - 6).toLocaleString("en")} more` : text && !matches.length ? "Nothing has that name." : "";
  document.getElementById("found").replaceChildren(...buttons, more);
  if (matches[0]?.folded === text || matches.length === 1) matches[0].choose();
  else clear();
});
search.addEventListener("keydown", (event) => event.key === "Enter" && matches[0]?.choose());
if (source.dataset.first) showArc(Number(source.dataset.first));
