"""Listing minimal cuts."""
