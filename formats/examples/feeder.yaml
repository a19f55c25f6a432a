# A study: an overhead feeder, with what could be bought for it.
network: feeder.csv
node_data: feeder-nodes.csv
devices: feeder-devices.csv
rate_per_km: 0.1
repair: 5
switching: 1
by: saidi
candidates: feeder-works.csv
budget: 30000
scenarios:
  slow crews: {switching: 3}
  storm year: {rate_per_km: 0.25, repair: 9}
