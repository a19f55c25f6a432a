"""The figures of services, under each routing."""
