"""The sweeps' compiled loops."""
