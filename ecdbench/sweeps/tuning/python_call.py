"""A sweep as the Python that would run it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ecdbench.sweeps.inline.naming import KIND_OF_KEY
from ecdbench.sweeps.planning.axes import Axis


def python_call(
    axes: Sequence[Axis],
    given: Mapping[str, Any],
    named: Mapping[str, Any],
    config_dir: os.PathLike[str] | str | None,
) -> str:
    """``named`` is the user's ``given`` settings with a name for each object, which gets its own back."""
    objects = {
        (key, name): getattr(own, "__name__", None) or repr(own)
        for key in KIND_OF_KEY.keys() & given.keys()
        for name, own in zip(_each(named[key]), _each(given[key]), strict=True)
        if not isinstance(own, str | Mapping | None)
    }

    def source(key: str, value: Any) -> str:
        if isinstance(value, list):  # A list would be an axis.
            return f"({''.join(f'{source(key, item)}, ' for item in value).strip()})"
        return objects.get((key, str(value)), repr(value))

    items = []
    for axis in axes:
        values = [source(axis.key, point.value()) for point in axis.points]
        text = values[0] if len(values) == 1 else f"[{', '.join(values)}]"
        items.append(f"{axis.override.get_key_element()!r}: {text}")
    folder = f", config_dir={os.fspath(config_dir)!r}" if config_dir else ""
    return f"ecdbench.run({{{', '.join(items)}}}{folder})"


def _each(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) or hasattr(value, "tolist") else [value]
