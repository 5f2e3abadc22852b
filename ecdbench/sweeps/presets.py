"""The packaged experiments and named instances, read without Hydra."""

import re
from collections.abc import Iterator
from importlib.resources import files
from typing import Any


def presets_of(group: str) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The name, opening comment and content of each config in ``group``."""
    import yaml

    for file in sorted((files("ecdbench.conf") / group).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".yaml"):
            text = file.read_text("utf-8")
            comment = " ".join(re.findall(r"^# (?!@package)(.*)", text, re.MULTILINE))
            yield file.name.removesuffix(".yaml"), comment, yaml.safe_load(text)
