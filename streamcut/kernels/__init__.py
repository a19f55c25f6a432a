"""The compiled loops, on plain integers, in Cython's pure Python syntax."""
