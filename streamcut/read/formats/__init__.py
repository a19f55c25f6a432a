"""A module for each format. Each has `read(source, builder)`; detect.py lists them."""
