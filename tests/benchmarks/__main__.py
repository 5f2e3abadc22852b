"""Runs the named benchmarks, or all, each in a process of its own."""

import os
import platform
import subprocess
import sys

BENCHMARKS = (
    "kernels",
    "startup",
    "scale",
    "loading",
    "overhead",
    "tracking",
    "reporting",
    "optimality",
    "anneal",
    "census",
    "other_kinds",
    "chance",
    "measures",
    "series",
)


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"unknown benchmark {', '.join(sorted(unknown))}; choose from {', '.join(BENCHMARKS)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}", flush=True)
    failed = []
    for name in names or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        if subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"]).returncode:
            failed.append(name)
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
