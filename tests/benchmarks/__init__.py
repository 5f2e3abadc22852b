"""Speed and quality benchmarks. Run them on a quiet machine, all with ``make bench`` or each as a module."""
