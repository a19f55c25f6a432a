"""Proven bounds, the choice among their methods, and when to sample instead."""
