"""Results for people: in words, as a picture, and as a report."""
