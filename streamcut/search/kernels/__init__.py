"""The search's compiled loops. Start at walk.py."""
