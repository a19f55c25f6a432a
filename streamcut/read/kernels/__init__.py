"""The readers' compiled loops."""
