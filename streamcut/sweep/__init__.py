"""Summing over all states of a network without listing them."""
