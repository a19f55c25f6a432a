"""Each command, declared once: its flags, its function's keywords, its help and its refusals."""
