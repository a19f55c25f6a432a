"""Reliability, exact or between proven bounds, and the importance of each component."""
