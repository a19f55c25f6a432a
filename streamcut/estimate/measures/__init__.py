"""What `importance` and `improve` measure, and each component's effect on it."""
