"""Whether a set is more than chance gives. docs/reference/chance.md states both tests and why they hold."""
