# A study: a backbone of seven cities, its services, and the routes that could be built.
network: backbone.csv
groups: backbone-ducts.yaml
rate_per_km: 0.002
repair: 12
all_terminal: true
traffic: backbone-traffic.csv
routing: protected
candidates: backbone-routes.csv
budget: 900
scenarios:
  slow splicing: {repair: 24}
  rerouting: {routing: free}
