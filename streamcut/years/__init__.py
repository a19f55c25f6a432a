"""Plays out failures and repairs, year after year."""
