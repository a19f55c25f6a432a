"""Lists of cuts, in the layouts that people hold. formats/lists.md describes them."""
