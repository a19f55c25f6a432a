"""Writers of cuts and of networks."""
