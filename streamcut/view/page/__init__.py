"""The report: what it asks, its tables, its map and its page."""
