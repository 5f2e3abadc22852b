"""Reading a series: its ``periods``, the ``snapshots`` of inputs that come in parts, and ``loading`` it."""
