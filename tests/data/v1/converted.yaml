name: town
source: well
sink: town
directed: false
nodes:
  well: {label: "The well", x: 0.0, y: 0.0}
  hub: {x: 1.0, y: 1.0, p: 0.99}
  7: {}
  town: {}
arcs:
  - {from: well, to: hub, name: intake, p: 0.95, directed: true}
  - {from: well, to: 7, name: bypass, p: 0.999}
  - {from: hub, to: 7, name: cross, p: 0.99}
  - {from: hub, to: town, name: main, p: 0.9}
  - {from: 7, to: town, name: spur, p: 0.8}
