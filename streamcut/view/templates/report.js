"use strict";
const drawing = document.getElementById("drawing");
const key = document.getElementById("key");
const invitation = key ? key.textContent : "";

function mark(ids, prefix, name) {
  for (const id of ids.split(" ")) document.getElementById(prefix + id)?.classList.add(name);
}

// Choosing the chosen cut again puts the shading back.
function choose(row) {
  const lit = !row.hasAttribute("aria-current");
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  for (const element of drawing.querySelectorAll("g[class]")) element.removeAttribute("class");
  drawing.classList.toggle("lit", lit);
  key.textContent = lit ? "Red: the cut. Dark blue: the source side. Yellow: the sink side." : invitation;
  if (!lit) return;
  row.setAttribute("aria-current", "true");
  mark(row.dataset.failed, "", "failed");
  mark(row.dataset.sourceSide, "node-", "source-side");
  mark(row.dataset.sourceSide, "name-", "source-side");
  mark(row.dataset.sinkSide, "node-", "sink-side");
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
