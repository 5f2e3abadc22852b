import pytest

from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.record import Status
from tests.support.records import AWKWARD, run


@pytest.fixture(scope="session")
def awkward_report():
    """Every awkward text as a method, a source and a reason, with enough instances for the tests."""
    records = [
        run(0.1 * (1 + row + column), {"detector": method, "source": source})
        for row, source in enumerate(AWKWARD)
        for column, method in enumerate(AWKWARD)
    ]
    records += [
        run(Status.EXCEPTION, {"source": text}, reason=text, network=False, seed=1) for text in AWKWARD
    ]
    return ReportContent.of(records, title="</title><script>alert(1)</script> $x^$")
