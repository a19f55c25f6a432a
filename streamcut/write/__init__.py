"""Cuts, rankings and networks out."""
