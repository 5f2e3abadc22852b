"""The dataset catalogue, installed as ``ecdbench.datasets``. It holds no data."""
