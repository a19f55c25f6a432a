"""What every table has: rows, a header and columns."""
