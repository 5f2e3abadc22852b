import subprocess
import sys

# In a fresh process, since the system keeps the peak of children for a process's whole life.
SCRIPT = """
import subprocess, sys
from ecdbench.sweeps.workers.memory import PeakMeter
meter = PeakMeter()
subprocess.run([sys.executable, "-S", "-c", "b'x' * (300 << 20)"])
print(meter.peak() >> 20, PeakMeter().peak() >> 20)
"""


def test_the_brief_peak_of_a_child_counts_for_its_own_run_alone():
    during, after = map(int, subprocess.check_output([sys.executable, "-c", SCRIPT]).split())
    assert during >= 300 > after
