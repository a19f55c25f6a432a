"""Lays a problem out for a sweep: what matters of the network, and in which order."""
