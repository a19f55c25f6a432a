name: town
source: well
sink: town
nodes:
  well: {x: 0, y: 0, label: The well}
  hub: {p: 0.99, x: 1, y: 1}
arcs:
  - {name: intake, from: well, to: hub, p: 0.95, directed: true}
  - {name: bypass, from: well, to: 7, q: 1.0e-3}
  - {name: cross, from: hub, to: 7, mtbf: 990, mttr: 10}
  - {name: main, from: hub, to: town, p: 0.9}
  - {name: spur, from: 7, to: town, p: 0.8}
