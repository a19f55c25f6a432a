source: plant
sink: town
arcs:
  - {name: north, from: plant, to: hub, p: 0.9}
  - {name: south, from: plant, to: hub, p: 0.8}
  - {name: main, from: hub, to: town, p: 0.99}
