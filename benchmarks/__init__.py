"""Side-by-side runs against the peers. docs/benchmarks.md has the method and the figures."""
