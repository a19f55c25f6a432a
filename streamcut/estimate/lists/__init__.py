"""Lists of cuts that come from elsewhere."""
