"""Files and objects in. Start at load.py."""
