name: bridge
source: well
sink: town
p: 0.9
arcs:
  - [well, north]
  - [well, south]
  - {name: cross, from: north, to: south, q: 0.1}
  - {from: north, to: town, mtbf: 900, mttr: 100}
  - [south, town, 0.9]
