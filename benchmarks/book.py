"""Time `make book`, `make test` and one site report, after set-up.

make test && .venv/bin/python benchmarks/book.py
"""

import subprocess
import tempfile
import time
from pathlib import Path

from report import Row, record

CHECKOUT = Path(__file__).resolve().parents[1]


def timed(quantity: str, command: list[str], limit_s: int) -> Row:
    start = time.perf_counter()
    subprocess.run(command, cwd=CHECKOUT, check=True)
    seconds = time.perf_counter() - start
    return Row(quantity, f"{seconds:.0f} s", target=f"under {limit_s} s", met=seconds < limit_s)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        report = [".venv/bin/abalo", "run", "site_report", "-p", "site", "Vila Franca de Xira"]
        report += [
            "-p",
            "importance",
            "IV",
            "-p",
            "profile",
            "book/examples/lodo.csv",
            "--out",
            out,
        ]
        rows = [
            timed("make book", ["make", "book"], 75),
            timed("Site report for a hospital on mud, with an SPT log", report, 20),
            timed("make test", ["make", "test"], 240),
        ]
    method = (
        "Wall time of one run of each command, after set-up and with numba's kernels cached. "
        "The tests include nbval, the manual's examples, and a book for the browser, which is "
        "built from nbval's runs and read by Chromium's headless shell. The machine is shared: "
        "repeated runs of the tests differ by a tenth, and more at times."
    )
    record("book", method, rows)
