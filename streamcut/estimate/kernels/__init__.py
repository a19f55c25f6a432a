"""The compiled loops of the estimators that take cuts."""
