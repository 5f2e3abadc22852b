"""Resident memory. Address space would be no measure: threads and BLAS reserve gigabytes and use none."""

import ctypes
import gc
import re
import resource
import sys
from contextlib import suppress
from pathlib import Path

import psutil


def resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def resident_in_children(process: psutil.Process) -> int:
    """What a process's descendants hold on their own, so that pages shared after a fork count once."""
    total = 0
    with suppress(psutil.Error):
        for child in process.children(recursive=True):
            with suppress(psutil.Error):
                total += child.memory_full_info().uss
    return total


class PeakMeter:
    """The most that this process holds from now on. Only Linux keeps count; elsewhere samples must do."""

    def __init__(self) -> None:
        gc.collect()
        with suppress(AttributeError, OSError, TypeError):
            ctypes.CDLL(None).malloc_trim(0)  # What earlier runs freed is not this one's.
        self._counted = False
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")
            self._counted = True
        self.base = resident(psutil.Process())
        self._earlier_children = _largest_ended_child()

    def peak(self) -> int:
        mark = self._counted and re.search(rb"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_bytes())
        own = max(self.base, int(mark[1]) * 1024 if mark else resident(psutil.Process()))
        # A child can come and go between two samples. It is not added, since it may have shared our pages.
        child = _largest_ended_child()
        return max(own, child) if child > self._earlier_children else own


def _largest_ended_child() -> int:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
