"""The writers' compiled loops."""
