"""Reading networks, and writing networks and cuts."""
