"""A question in one file: reading it, laying the given options over it, and saving it."""
