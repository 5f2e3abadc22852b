"""A worker process for plugins' code, which may hang or crash: the side of its parent, and its own."""
