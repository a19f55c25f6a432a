"""Runs that write cuts to disk: in one go, resumably, or on a cluster."""
