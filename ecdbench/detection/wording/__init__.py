"""What the terminal and the page both say of a detection."""
