# A study: a town's water pipes and valves, with places for more valves.
network: water.csv
node_data: water-nodes.csv
devices: water-valves.csv
by: saidi
candidates: water-works.csv
budget: 14
scenarios:
  with a tank: {node_data: [water-nodes.csv, water-tank.csv]}
  an hour to shut: {switching: 1}
