from ecdbench_plugins.detectors.echogae.detector import EchoGae

__all__ = ["EchoGae"]
