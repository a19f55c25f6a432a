"""The records that every other layer shares. They import nothing else of ours."""
