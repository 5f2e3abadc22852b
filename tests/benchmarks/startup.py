"""Whole-process times of ``--help`` and of a warm ``detect`` on LastFM: the median of seven."""

import os
import tempfile
from pathlib import Path

from ecdbench import Skipped, dataset_files
from tests.benchmarks.measuring import instance, print_heading, print_row, timed
from tests.support.command import ecdbench


def measure(label, *arguments, cwd):
    ecdbench(*arguments, cwd=cwd)  # Fills Numba's cache.
    _, seconds = timed(lambda: ecdbench(*arguments, cwd=cwd), repeats=7)
    print_row(f"`ecdbench {label}`", f"{seconds:.2f} s")


def main():
    os.environ["ECDBENCH_OFFLINE"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        print_heading("command", "time")
        measure("--help", "--help", cwd=folder)
        try:
            network = instance("lastfm")
        except Skipped:
            print("detect is skipped: LastFM's file is not here")
            return
        rows = (
            f"{name},{opinion}\n" for name, opinion in zip(network.graph.ids, network.opinions, strict=True)
        )
        Path(folder, "opinions.csv").write_text("id,opinion\n" + "".join(rows))
        detect = "detect", dataset_files("lastfm")[0], "--opinions", "opinions.csv"
        measure("detect` on LastFM, `--method anneal", *detect, cwd=folder)
        measure("detect` on LastFM, `--method jecho", *detect, "--method", "jecho", cwd=folder)


if __name__ == "__main__":
    main()
