"""Running one method on one network."""
