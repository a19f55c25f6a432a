"""Each command's answer as words and tables. printout.py writes any of them."""
