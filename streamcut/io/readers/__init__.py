"""A module for each format. Each has `read(source, builder)`; io/formats.py lists them."""
