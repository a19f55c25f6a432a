directed: false
load_unit: kW
nodes:
  Substation: {supply: true}
  A: {}
  B: {}
  C: {}
  Village: {customers: 600.0, load: 900.0}
  Farms: {customers: 40.0, load: 120.0}
  Estate: {customers: 350.0, load: 700.0}
  Neighbour: {supply: true}
devices:
  - {arc: "main 1", node: Substation, kind: breaker}
  - {arc: village, node: A, kind: fuse}
  - {arc: estate, node: C, kind: fuse}
  - {arc: "main 3", node: B, kind: switch}
  - {arc: link, node: C, kind: switch, tie: true}
arcs:
  - {from: Substation, to: A, name: "main 1", length: 2.0}
  - {from: A, to: B, name: "main 2", length: 3.5}
  - {from: B, to: C, name: "main 3", length: 2.5}
  - {from: A, to: Village, name: village, length: 1.2}
  - {from: B, to: Farms, name: farms, length: 6.0}
  - {from: C, to: Estate, name: estate, length: 0.8}
  - {from: C, to: Neighbour, name: link, length: 1.0}
