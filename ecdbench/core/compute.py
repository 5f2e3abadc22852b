"""Compiled kernels, and the threads that run them."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from ecdbench.core.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS_VARIABLE = "ECDBENCH_THREADS"


def kernel(function: Function) -> Function:
    """Compile ``function`` with Numba on first use, cached on disk and free of the GIL.

    Args:
        function: A function of arrays and numbers. Hand it a graph's arrays, and not the graph.

    Returns:
        The compiled function.
    """
    import numba

    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, error_model="numpy"))
    except RuntimeError:  # No folder can hold the cache: compile in every process.
        return cast(Function, numba.njit(function, nogil=True, error_model="numpy"))


def thread_count() -> int:
    """The threads that a method may use: ``ECDBENCH_THREADS``, else this process's cores."""
    setting = os.environ.get(THREADS_VARIABLE)
    if not setting:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not setting.isdecimal() or int(setting) < 1:
        raise InputError(f"{THREADS_VARIABLE} must be a whole number above 0, not {setting!r}")
    return int(setting)


def thread_map(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Call a function on each item, on :func:`thread_count` threads.

    Args:
        function: What to call. If it draws random numbers, give each item a generator from ``rng.spawn``.
        items: Its arguments, one for each call.

    Returns:
        The results, in the order of the items.
    """
    waiting = deque(enumerate(items))
    results: list[Any] = [None] * len(waiting)
    faults: list[BaseException] = []

    def work() -> None:
        try:
            while not faults:
                try:
                    index, item = waiting.popleft()
                except IndexError:
                    return
                results[index] = function(item)
        except BaseException as fault:
            faults.append(fault)

    # The caller works too. An executor would leave it waking up to compete for the GIL.
    helpers = [threading.Thread(target=work) for _ in range(min(thread_count(), len(waiting)) - 1)]
    for helper in helpers:
        helper.start()
    work()
    for helper in helpers:
        helper.join()
    if faults:
        raise faults[0]
    return results
