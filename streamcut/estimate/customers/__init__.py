"""Who loses supply: the indices, the outages and the segments."""
