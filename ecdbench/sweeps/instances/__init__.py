"""The network of a run: built once, kept in the store's cache, and built again for a stored run."""
