"""What the readers tell their user. Each message starts with the file or the line that it is about."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from shlex import quote

from ecdbench.core.errors import InputError
from ecdbench.core.text import printable

_log = logging.getLogger("ecdbench.io.readers")


def note(place: str, guess_or_loss: str) -> None:
    _log.info("%s: %s", place, guess_or_loss)


def warn(place: str, doubt: str) -> None:
    _log.warning("%s: %s", place, doubt)


def typed(argument: str) -> str:
    """An argument of a hint, as a shell needs it."""
    return quote(printable(argument))


def refusal(place: str, cause: str) -> InputError:
    return InputError(f"{place}: {cause}")


@contextmanager
def library_faults(place: str, what: str) -> Iterator[None]:
    """pyarrow, SciPy and openpyxl let through whatever their parsers raise."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as fault:
        _log.debug("%s: %r", place, fault)
        line = re.match(r"Line \d+: .*", str(fault))
        raise refusal(
            place, f"the {what} is truncated, damaged or of a kind not read{f' ({line[0]})' if line else ''}"
        ) from None
