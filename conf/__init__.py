"""Hydra's root config and the experiment presets, installed as ``ecdbench.conf``."""
