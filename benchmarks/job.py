"""Time the 2026 study's whole tree for Portugal: as a command, or beside OpenQuake's hazardlib.

    python benchmarks/job.py FOLDER                             # on an idle machine; a minute
    ../peer-hazard/bin/python benchmarks/job.py FOLDER --peer   # on one core; ten minutes

FOLDER holds job.ini, other-jobs/ and published/, from the repository VSilva/seismichazardpt. The
top of hazard.py says how to set the peer up.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from report import Row, record

from abalo import read_job
from abalo.errors import AbaloWarning
from abalo.hazard.levels import read_levels

warnings.simplefilter("ignore", AbaloWarning)

SITES = 40
MOTION_TREE = "gmpe_complete_logic_tree.xml"
JOB = (
    "The 2026 study's version of ESHM20 for Portugal, with its own ground-motion tree: 22 source "
    "files in 21 branches, four models in each of two regions, 13 periods, 25 levels, 3 sigma and "
    "300 km. Public versions stand in for Morgado's and Taherian's models. "
)


def lay_out(folder, scratch):
    """The study's folder as it was when its tree was run."""
    shutil.copytree(folder, scratch, dirs_exist_ok=True, copy_function=shutil.copyfile)
    scratch.chmod(0o700)
    shutil.copyfile(folder / "other-jobs/tree_job.ini", scratch / "job.ini")
    shutil.copyfile(folder / "other-jobs/tree_gmpe_logic_tree.xml", scratch / MOTION_TREE)


def run_command(folder, *options, **environment):
    """Wall seconds and peak gigabytes of a whole `abalo hazard --job`, its table discarded."""
    command = [Path(sys.executable).with_name("abalo"), "hazard", "--job", folder / "job.ini"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    usual = {name: value for name, value in os.environ.items() if "_NUM_THREADS" not in name}
    start = time.perf_counter()
    process = subprocess.Popen([*command, *options], env=usual | environment, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"this failed: {' '.join(map(str, process.args))}")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


def time_commands(folder):
    def row(name, *options, has_target=False):
        seconds, gigabytes = run_command(folder, *options, NUMBA_CACHE_DIR=str(folder / "compiled"))
        target = ("under 30 s and 1 GB", seconds < 30 and gigabytes < 1) if has_target else ()
        return Row(name, f"{seconds:.1f} s, {gigabytes:.2f} GB", "", *target)

    first = row("The same on the first run after installing, which compiles the loops")
    rows = [
        row("Mean curves at 1,683 sites, with the mean earthquake behind each", has_target=True),
        first,
        row("Mean spectra at 475 and 2,475 years", "--return-periods", "475,2475", has_target=True),
    ]
    record("job_command", JOB + "Wall time and peak memory of a whole command, on all cores.", rows)


def abalo_rates(folder, places):
    """Processor seconds and mean annual rates. A first small run loads the compiled loops."""
    job = read_job(folder / "job.ini")
    job.at(places[:1]).curves(means=False)
    job, start = job.at(places), time.process_time()
    rates = job.curves(means=False)["annual_rate"].to_numpy()
    return time.process_time() - start, rates


def read_off(job, annual_rates):
    """Levels at a job's return periods, interpolated in logarithms as OpenQuake does.

    The rates are [site, period, level], at the job's own levels.
    """
    wanted = 1 / np.array(job.return_periods_yr)
    curves = zip(job.levels_g.values(), np.moveaxis(annual_rates, 1, 0), strict=True)
    return np.stack([read_levels(np.array(levels), rates, wanted) for levels, rates in curves], 1)


def beside_peer(folder):
    import hazardlib_job as peer

    table = pd.read_csv(folder / "published/tree_mean.csv", skiprows=1)
    table = table.iloc[np.linspace(0, len(table) - 1, SITES).astype(int)]
    places, published = table[["lon", "lat"]], table.to_numpy()[:, 2:].reshape(SITES, -1, 2)
    job, motions = read_job(folder / "job.ini").at(places), peer.motion_tree(folder / MOTION_TREE)
    files = peer.file_weights(next(folder.glob("source_model_logic_tree*")))
    their_seconds = theirs = 0
    for at, (file, weight) in enumerate(files.items()):
        regions = peer.prepared(peer.read(file), job)
        if not at:  # compiles
            peer.rates({name: some[:1] for name, some in regions.items()}, job, motions)
        seconds, rates = peer.rates(regions, job, motions)
        their_seconds, theirs = their_seconds + seconds, theirs + weight * rates
        print(f"{file.name}: {seconds:.0f} s", flush=True)
    # A process of its own, whose memory and caches the peer has not touched.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        our_seconds, ours = pool.submit(abalo_rates, folder, places).result()

    def gaps(levels, others):
        errors = 100 * np.abs(levels / others - 1)
        return f"median {np.median(errors):.1f} %, largest {errors.max():.1f} %"

    ratio, ours, theirs = their_seconds / our_seconds, read_off(job, ours), read_off(job, theirs)
    rows = [
        Row(
            f"Computation at {SITES} sites",
            f"{our_seconds:.2f} s ({ratio:,.0f} times faster)",
            f"{their_seconds:,.0f} s",
            "1,000 times faster",
            bool(ratio >= 1000),
        ),
        Row("Levels at 475 and 2,475 years, against the peer's", gaps(ours, theirs)),
        Row("The same against the published run", gaps(ours, published), gaps(theirs, published)),
    ]
    method = (
        f"Both programs compute all of it at {SITES} sites spread over the country, in one run, "
        "and are timed by processor time on one core; nothing is scaled. The peer is OpenQuake "
        "hazardlib 3.26.2 with the quickest settings among the study's jobs: zones meshed at 10 "
        "km, faults at 5 km, and distant points gathered on a 50 km grid. It runs each file once "
        "and borrows abalo's Morgado model, which it lacks. Reading files, and its meshing of "
        "zones, are not counted."
    )
    record("job", JOB + method, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        lay_out(options.folder, Path(scratch))
        (beside_peer if options.peer else time_commands)(Path(scratch))


if __name__ == "__main__":
    main()
