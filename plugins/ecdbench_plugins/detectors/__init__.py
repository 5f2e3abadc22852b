"""Methods that propose chambers."""
