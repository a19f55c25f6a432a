"""Finding and counting minimal cuts."""
