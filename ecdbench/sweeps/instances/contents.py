"""All that a dataset or a network holds, to store and to digest. It is read off the constructors."""

import hashlib
import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Dataset, Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.store.plain import digest

_CLASSES = {owner.__name__: owner for owner in (Dataset, Network, Graph, Topics, Categories)}
_NAMES = ("ids", "labels")
_PLAIN_NETWORK = ("graph", "opinions", "out_start", "out_nodes", "in_start", "in_nodes", "directed")


def arguments_of(holder: Any) -> dict[str, Any]:
    """Its constructor's arguments. Defaults are left out, so a new field changes no digest."""
    parameters = inspect.signature(_class_of(holder)).parameters
    values = {name: (getattr(holder, name), each.default) for name, each in parameters.items()}
    return {
        name: value
        for name, (value, usual) in values.items()
        if type(value) is not type(usual) or value != usual
    }


def taken_apart(value: Any, arrays: list[Any]) -> Any:
    """``value`` as JSON, in which each array is a position in ``arrays``."""
    if isinstance(value, np.ndarray):
        position = next((number for number, each in enumerate(arrays) if each is value), len(arrays))
        arrays[position : position + 1] = [value]
        return {"array": str(position)}
    if isinstance(value, tuple(_CLASSES.values())):
        return {"class": _class_of(value).__name__, **taken_apart(arguments_of(value), arrays)}
    if isinstance(value, dict):
        return {
            name: _names(each) if name in _NAMES else taken_apart(each, arrays)
            for name, each in value.items()
        }
    if isinstance(value, list | tuple):
        return [taken_apart(each, arrays) for each in value]
    return value.item() if isinstance(value, np.generic) else value


def put_together(about: Any, arrays: Mapping[str, Any]) -> Any:
    if isinstance(about, list):
        return tuple(put_together(each, arrays) if isinstance(each, dict | list) else each for each in about)
    if not isinstance(about, dict):
        return about
    if "array" in about or "range" in about:
        return arrays[about["array"]] if "array" in about else range(about["range"])
    values = {name: put_together(each, arrays) for name, each in about.items() if name != "class"}
    return _CLASSES[about["class"]](**values) if "class" in about else values


def contents_digest(value: Any) -> str:
    arrays: list[Any] = []
    about = taken_apart(value, arrays)
    return digest([about, [[each.shape, _hashed(each)] for each in arrays]])


def fingerprint(network: Network) -> str:
    """A digest of all but the nodes' names. A plain network keeps the one of every release."""
    graph = network.graph
    held = arguments_of(graph) | arguments_of(network)
    further = {name: contents_digest(held[name]) for name in held.keys() - {*_PLAIN_NETWORK, *_NAMES}}
    if graph.directed and all(map(np.array_equal, graph.csr[:2], graph.csr[2:])):  # Else the edges show it.
        further["directed"] = "true"
    return digest([plain_fingerprint(network), further]) if further else plain_fingerprint(network)


def plain_fingerprint(network: Network) -> str:
    """Of edges and opinions alone, as releases 0.1 and 0.2 took it."""
    return _hashed(network.graph.out_start, network.graph.out_nodes, network.opinions)


def _class_of(holder: Any) -> type:
    return next(owner for owner in _CLASSES.values() if isinstance(holder, owner))


def _names(names: Any) -> Any:
    if isinstance(names, range) and names == range(len(names)):
        return {"range": len(names)}
    return [name if type(name) is int else str(name) for name in names]


def _hashed(*arrays: Any) -> str:
    content = hashlib.sha256()
    for array in arrays:
        content.update(np.ascontiguousarray(array, dtype=array.dtype.newbyteorder("<")).data)
    return content.hexdigest()[:32]
