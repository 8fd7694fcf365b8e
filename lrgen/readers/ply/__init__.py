"""PLY and SLY modules. `reader.py` is the entry, so that `layout.py` loads without it."""
