"""The event loop, its tallies and its stores."""
