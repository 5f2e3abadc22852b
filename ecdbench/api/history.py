"""The answer of ``track``, as Python users hold it."""

from typing import Any

from ecdbench.core.errors import unknown_name
from ecdbench.detection.series.result import Tracked
from ecdbench.detection.series.sentences import Narrator
from ecdbench.detection.series.tables import TABLES


class History(Tracked):
    """What :func:`track` found in a series. In a notebook it shows its page.

    Attributes:
        method: The detector's name.
        periods: In order, each with its ``name``, ``network``, ``groups``, ``chambers`` and ``measures``. A
            group is a :class:`LikeMindedGroup` with its ``timeline``, and the ids that ``joined`` or ``left``
            it, or that ``arrived`` in or ``departed`` from the network.
        timelines: Each with its ``number``, its groups by period as ``stages``, ``evidence``, ``gradual``,
            and ``trend``: ``"more isolated"``, ``"less isolated"``, or None where noise could explain it.
        events: Each with its ``period``, ``kind`` and ``timelines``.
        window: The number of neighbouring periods that were pooled.
        searched: The number of networks that were searched, for which the evidence has paid.
        withheld: What the detector did not see, out of ``"weights"``, ``"topics"`` and ``"categories"``.
        polarisation: The ``turns`` of the network's assortativity that are beyond noise.
    """

    def sentences(self) -> list[str]:
        """The story of each timeline.

        Returns:
            One text for each of ``timelines``.
        """
        return list(map(Narrator(self).timeline, self.timelines))

    def table(self, name: str = "groups") -> Any:
        """A tidy table, as ``ecdbench track`` writes it.

        Args:
            name: ``"groups"`` or ``"members"`` for a row for each of those in each period, ``"events"``,
                or ``"periods"``.

        Returns:
            A pandas data frame.
        """
        import pandas

        if name not in TABLES:
            raise unknown_name("table", name, TABLES)
        columns, *rows = TABLES[name](self)
        frame = pandas.DataFrame(rows, columns=list(columns))
        return frame.astype({"other": "Int64"}) if name == "events" else frame

    def _repr_html_(self) -> str:
        from ecdbench.report.series.page import page_html
        from ecdbench.report.style.pages import framed

        return framed(page_html(self))
