"""ecdbench: a benchmark for echo chamber detection, and a detector for your own networks.

The names in ``__all__`` are the public API, with ``ecdbench.testing``. All else may change.
"""

import lazy_loader

# `__init__.pyi` lists the names. Each is imported on first use, so that `--help` loads no NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
