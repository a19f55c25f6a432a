"""The public functions and classes. Each reads its input, poses the problem and calls one method."""
