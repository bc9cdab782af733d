"""Compare with answers that are not ours to distribute, and store how far from them abalo is.

    python -m abalo.checks.verification.published REFERENCE_FOLDER

The folder holds peer-psha/set1_2018_expected.csv and eshm20-portugal/, with its published/ levels.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from abalo.checks.verification import peer
from abalo.datasets import data_path, read_data
from abalo.hazard.fractiles import fractile_spectra
from abalo.hazard.job import Job
from abalo.io.sources.job import read_job
from abalo.io.sources.job_settings import JobSettings, single
from abalo.io.sources.logic_trees import read_motion_tree
from abalo.units import Floats

# The spacing of nshmp-haz's ruptures in the cases without scatter, from its own settings.
_MESH_KM = {"1.1": 1, "1.2": 0.02, "1.3": 0.05, "1.4": 0.05, "1.5": 0.1, "1.6": 0.1, "1.7": 0.1}


def stored_differences(topic: str) -> pd.DataFrame:
    """The table that was last stored for "peer" or for "job"."""
    return read_data(f"peers/{topic}_differences.csv", dtype={"case": str})


def peer_rows(folder: Path) -> pd.DataFrame:
    """abalo's PEER curves beside those of nshmp-haz and HAZ45, wherever either is above 1e-5.

    `meshed` is the exact solution with its ruptures moved to nshmp-haz's mesh and areas.
    """
    ours = peer.peer_curves()
    for case, mesh_km in _MESH_KM.items():
        ours.loc[ours["case"] == case, "meshed"] = peer.exact_probabilities(case, mesh_km)
    theirs = pd.read_csv(folder / "set1_2018_expected.csv", dtype={"case": str, "site": str})
    rows = ours.merge(theirs.rename(columns={"pga_g": "sa_g"}))
    return rows[rows[["computed", "poe_nshmp"]].max(axis=1) > peer.LEAST_PROBABILITY]


def peer_differences(rows: pd.DataFrame) -> pd.DataFrame:
    """For each case: how many values agree with nshmp-haz, and the largest differences."""
    ours, haz45, meshed = (
        100 * (rows[name] / rows["poe_nshmp"] - 1) for name in ("computed", "poe_haz45", "meshed")
    )
    is_near, is_between = ours.abs() <= 3, (ours * haz45 > 0) & (ours.abs() <= haz45.abs())
    counts = {
        "values": 1,
        "within_3_percent": is_near,
        "else_between_programs": is_between & ~is_near,
    }
    sizes = {"largest_percent": ours.abs(), "largest_on_its_mesh_percent": meshed.abs()}
    how = dict.fromkeys(counts, "sum") | dict.fromkeys(sizes, "max")
    table = pd.DataFrame(counts | sizes).groupby(rows["case"], sort=False).agg(how)
    return table.round(1).reset_index()


def published_run(job: Job, folder: Path, name: str) -> Job:
    """The job as the study ran it with one model, such as boore or kotha."""
    if name == "boore":
        return job
    settings = JobSettings(folder / f"other-jobs/{name}_job.ini")
    return replace(
        job,
        motions=read_motion_tree(folder / f"other-jobs/{name}_gmpe_logic_tree.xml", job.regions),
        truncation=settings.get("truncation_level", single),
        max_distance_km=settings.get("maximum_distance", single),
    )


def job_ratios(folder: Path, every: int = 1) -> Iterator[tuple[str, Floats]]:
    """Each published run's name, and abalo's levels over its own, at every so many of its sites."""
    whole = read_job(folder / "job.ini")

    def published(name: str) -> tuple[Job, Floats]:
        table = pd.read_csv(folder / f"published/{name}.csv", skiprows=1)[::every]
        levels = table.to_numpy()[:, 2:].reshape(len(table), -1, len(whole.return_periods_yr))
        job = published_run(whole, folder, name.partition("_")[0]).at(table[["lon", "lat"]])
        periods = job.periods_s[: levels.shape[1]]
        return replace(job, levels_g={period: job.levels_g[period] for period in periods}), levels

    for name in ("boore", "kotha", "abrahamson", "morgado"):
        job, levels = published(f"{name}_mean")
        yield name.capitalize(), job.spectra()["sa_g"].to_numpy() / levels
        if name == "boore":
            inputs = job.model, job.sites, job.periods_s, job.return_periods_yr
            for percent, ours in zip((5, 95), fractile_spectra(*inputs, [0.05, 0.95]), strict=True):
                theirs = published(f"boore_q{percent:02}")[1]
                yield f"Boore, {percent} % fractile", ours.to_numpy() / theirs
    other = read_data("peers/taherian_spectra.csv")
    periods = dict.fromkeys(other["period_s"], ())
    job = replace(job.at(other.drop_duplicates("site")), levels_g=periods, return_periods_yr=[475])
    yield "Morgado, Taherian's run", np.ravel(job.spectra()["sa_g"]) / other["sa_g"].to_numpy()


def job_differences(folder: Path, every: int = 1) -> pd.DataFrame:
    """The size of the differences from each run, and their median with its sign, in percent."""
    rows = []
    for run, ratios in job_ratios(folder, every):
        errors = 100 * (ratios.ravel() - 1)
        sizes = [*np.percentile(np.abs(errors), [50, 95, 100]), np.median(errors)]
        rows.append([run, len(errors), *np.round(sizes, 1)])
    names = ["median_percent", "95_in_100_within_percent", "largest_percent", "bias_percent"]
    return pd.DataFrame(rows, columns=["run", "values", *names])


if __name__ == "__main__":
    [reference] = map(Path, sys.argv[1:])
    tables = {
        "peer": peer_differences(peer_rows(reference / "peer-psha")),
        "job": job_differences(reference / "eshm20-portugal"),
    }
    for topic, differences in tables.items():
        differences.to_csv(data_path(f"peers/{topic}_differences.csv"), index=False)
