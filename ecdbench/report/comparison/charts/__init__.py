"""The report's charts, which follow the axes that were swept."""
