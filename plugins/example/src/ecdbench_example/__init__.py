"""An example of a third-party plugin for ecdbench."""

from ecdbench import Register, hookimpl


@hookimpl
def register_detector(register: Register) -> None:
    # As text, so that networkx is imported only when the detector is needed.
    register("louvain", "ecdbench_example.louvain:Louvain")
