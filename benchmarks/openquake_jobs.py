"""Run the classical jobs that come with the openquake-engine package, against its own answers.

Set the peer up as the top of hazard.py says. The files are read in place. Nothing is timed,
and it takes a quarter of an hour, nearly all of it in hazardlib:

    ../peer-hazard/bin/python benchmarks/openquake_jobs.py

Each job that runs gets a line. Words after the command choose jobs by path, and record nothing.
"""

import os

os.environ.update(CI="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import configparser
import re
import sys
import warnings
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from openquake import baselib, qa_tests_data
from openquake.baselib.general import DictArray
from openquake.hazardlib import geo, imt, nrml, site, sourceconverter, valid
from openquake.hazardlib.calc.filters import IntegrationDistance
from openquake.hazardlib.contexts import ContextMaker
from openquake.hazardlib.gsim_lt import GsimLogicTree
from openquake.hazardlib.logictree import SourceModelLogicTree
from report import Row, record

from abalo import InputError, Request, compute_hazard, read_job

FOLDER = Path(qa_tests_data.__file__).parent
TOLERANCE, LEAST_PROBABILITY = 0.02, 1e-6
MOST_SITES, MOST_WORK = 3, 500_000  # ruptures, with a fault's counted 20 times
FINER = (4, 8, 16)
METHOD = (
    f"Every classical job in the test data of openquake-engine {baselib.__version__}, read in "
    "place. A job agrees if every probability above one in a million is within 2 % of the "
    "package's expected curves or, where it has none, of hazardlib at up to three sites. If it is "
    "not, hazardlib is run again with meshes up to 16 times finer, as size allows. A refusal is "
    "counted under its first cause. The difference in case_lisa is OpenQuake's mesh, at a site 198 "
    "km from the fault under a limit of 200 km. With meshes of 5, 1.25 and 0.5 km, hazardlib puts "
    "the probability of the lowest PGA there at 2.78, 2.23 and 1.90 in 10,000, and abalo at 1.88; "
    "the last mesh was run once, apart. With Boore's model, case_05 and case_32 are faults that "
    "differ at the end of a truncated curve, where hazardlib's answer swings with its mesh. At a "
    "sixteenth of the job's spacing, also run apart, case_32 agrees within 1 %. In case_05 the "
    "last halving moves hazardlib's two farthest values by 15 and 25 %, from below ours to above. "
    "The others are zones on which hazardlib was still closing in."
)
CAUSES = {
    "a ground-motion model": "ground-motion model|is not one model|is not a model",
    "a kind of source, law or scaling": "cannot use|, source '|, group '|geometryModel",
    "a kind of branch or weight": ", branch",
    "a measure other than PGA and SA": "give PGA or SA",
    "a setting": r"the setting|\.ini, \w+: |grid of",
    "being broken, or for another cause": "",
}


def expected_curves(path, job):
    """The package's own curves at a job's sites and levels: (is it the mean, period, values)."""
    for file in sorted(path.parent.glob("expected/*.csv")):
        about = re.search(r"kind='(mean|rlz).*imt='(PGA|SA\((.*)\))'", file.read_text()[:2000])
        table = pd.read_csv(file, skiprows=1) if about else pd.DataFrame()
        curves = table.filter(like="poe-")
        if curves.empty or len(table) != len(job.sites):
            continue
        levels = job.levels_g.get(period := float(about[3] or 0), ())
        written = [float(name[4:]) for name in curves]
        if len(levels) == len(written) and np.allclose(levels, written, atol=1e-7):
            places = table["lon"].to_numpy() + 1j * table["lat"].to_numpy()
            rows = [
                np.abs(places - lon - 1j * lat).argmin()
                for lon, lat in job.sites[["lon", "lat"]].values
            ]
            yield about[1] == "mean", period, curves.to_numpy()[rows]


def probabilities(job, model=None):
    """What the command gives, [site, period, level], for the job or for one of its branches."""
    years = job.investigation_time_yr
    request = Request(sorted(job.periods_s), job.levels_g, years=years, means=False)
    result = compute_hazard(model or job.model, job.sites, request)
    if job.use_rates:
        return -np.expm1(-years * result["annual_rate"].values)
    return result["exceedance_probability"].values


def apart(ours, theirs):
    """The largest relative difference among probabilities that either puts above the least."""
    counts = np.maximum(ours, theirs) >= LEAST_PROBABILITY
    return float(
        np.max(np.abs(ours - theirs)[counts] / np.maximum(theirs[counts], 1e-30), initial=0)
    )


def against_expected(path, job):
    """A sampled branch cannot be told by its name, so each is held to the nearest of ours."""
    found = []
    for is_mean, period, theirs in expected_curves(path, job):
        one = replace(job, levels_g={period: job.levels_g[period]})
        ours = [probabilities(one, model) for model in ([None] if is_mean else job.model.models)]
        found.append(min(apart(curves[:, 0], theirs) for curves in ours))
    return max(found, default=None)


def hazardlib_mean(path, sites, model, finer):
    """Mean probabilities over every branch, [site, period, level]; None if the job is too large.

    With `finer` above 1, the job's meshes are divided by it and no shortcut is taken.
    """
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(path)
    job = {name: text for section in parser.values() for name, text in section.items() if text}
    years = float(job["investigation_time"])
    levels = DictArray(
        valid.intensity_measure_types_and_levels(job["intensity_measure_types_and_levels"])
    )
    reach = IntegrationDistance.new(job["maximum_distance"])
    reach.cut(valid.floatdict(job.get("minimum_magnitude", "0")))
    places = site.SiteCollection(
        [
            site.Site(
                geo.Point(row.lon, row.lat),
                getattr(row, "vs30_m_s", 800),
                z1pt0=np.nan_to_num(getattr(row, "z1_m", np.nan), nan=-999),
                vs30measured=bool(row.vs30_measured),
                region=int(getattr(row, "attenuation_region", 0)),
            )
            for row in sites.itertuples()
        ]
    )
    models = defaultdict(lambda: [(1.0, valid.gsim(model or job["gsim"]))])
    if model is None and "gsim" not in job:
        for region, gsims in GsimLogicTree(
            str(path.parent / job["gsim_logic_tree_file"]), ["*"]
        ).values.items():
            models[region] = [(one.weight["weight"], one) for one in gsims]
    tree = SourceModelLogicTree(str(path.parent / job["source_model_logic_tree_file"]))
    branches = [(one.weight, " ".join(one.value).split()) for one in tree]

    @cache
    def groups(name, finer):
        converter = sourceconverter.SourceConverter(
            years,
            float(job.get("rupture_mesh_spacing", 5)) / finer,
            width_of_mfd_bin=float(job["width_of_mfd_bin"]),
            area_source_discretization=float(job.get("area_source_discretization", 10)),
        )
        found = nrml.to_python(str(Path(tree.basepath, name)), converter).src_groups
        for source in (source for group in found for source in group if source.code == b"A"):
            source.area_discretization /= finer
        return found

    @cache
    def rates(name):
        """By region, [site, level, model]."""
        found = defaultdict(float)
        for group in groups(name, finer):
            settings = {
                "imtls": levels,
                "truncation_level": float(job["truncation_level"]) or 1e-9,
                "investigation_time": years,
                "maximum_distance": reach(group.trt),
                "pointsource_distance": {"default": 100 if finer == 1 else 1000},
            }
            maker = ContextMaker(group.trt, [one for _, one in models[group.trt]], settings)
            total = np.zeros((len(places), levels.size, len(maker.gsims)))
            for source in (one for one in group if reach(group.trt)(one.get_min_max_mag()[1])):
                for piece in source if source.code in b"AM" else [source]:
                    for context in maker.get_ctxs(piece, places):
                        for chances, part in ((one[0], one[-1]) for one in maker.gen_poes(context)):
                            np.add.at(
                                total, part.sids, part.occurrence_rate[:, None, None] * chances
                            )
            found[group.trt] += total
        return found

    names = {name for _, named in branches for name in named}
    sources = [source for name in names for group in groups(name, 1) for source in group]
    work = {b"A": finer**2, b"S": 20 * finer**2}
    if sum(one.count_ruptures() * work.get(one.code, 1) for one in sources) > MOST_WORK:
        return None
    mean_rate = mean_chance = 0
    for weight, named in branches:
        spared = 1
        for region in {region for name in named for region in rates(name)}:
            here = sum(rates(name).get(region, 0) for name in named)
            shares = [share for share, _ in models[region]]
            mean_rate += weight * here @ shares
            spared = spared * (np.exp(-years * here) @ shares)
        mean_chance += weight * (1 - spared)
    mean = -np.expm1(-years * mean_rate) if valid.boolean(job.get("use_rates", "")) else mean_chance
    periods = [imt.from_string(name).period for name in levels]
    return mean.reshape(len(places), len(periods), -1)[:, np.argsort(periods)]


def verdict(path, job, model):
    """One of agrees, mesh (it agrees once OpenQuake's are refined), differs and large."""
    first = None if model else against_expected(path, job)
    steps = [] if first is None else [("expected", first)]
    few = replace(job, sites=job.sites[:: -(-len(job.sites) // MOST_SITES)])
    ours = probabilities(few)
    for finer in (1, *FINER) if first is None else FINER:
        if steps and steps[-1][1] <= TOLERANCE:
            break
        if (theirs := hazardlib_mean(path, few.sites, model, finer)) is None:
            break
        steps.append((f"hazardlib/{finer}", apart(ours, theirs)))
    line = ", ".join(f"{name} {100 * gap:.2g} %" for name, gap in steps)
    print(path.relative_to(FOLDER), model or "", line or "too large", flush=True)
    if not steps:
        return "large"
    return "differs" if steps[-1][1] > TOLERANCE else "mesh" if len(steps) > 1 else "agrees"


def rows(own, swapped, refused):
    def counted(names):
        return (
            f"{len(names)}: {', '.join(n.removesuffix('/job.ini') for n in names)}"
            if names
            else "0"
        )

    agree = "agree within 2 %"
    refined = "agree once OpenQuake's meshes are refined and its shortcuts are off"
    ran = sum(map(len, own.values()))
    return [
        Row("Classical jobs in the package", f"{ran + refused.total()}"),
        Row(f"Run, and {agree}", counted(own["agrees"])),
        Row(f"Run, and {refined}", counted(own["mesh"])),
        Row("Run, but differ", counted(own["differs"]), "", "none", not own["differs"]),
        *(Row(f"Refused for {cause}", f"{count}") for cause, count in refused.most_common()),
        Row(
            f"With Boore's model in both programs, further jobs that {agree}",
            f"{len(swapped['agrees'])}",
        ),
        Row(f"Those that {refined}", f"{len(swapped['mesh'])}"),
        Row("Those that still differ at the finest mesh tried", counted(swapped["differs"])),
        *(
            Row("Too large to compare", counted(one["large"]))
            for one in (own, swapped)
            if one["large"]
        ),
    ]


def main(words):
    warnings.simplefilter("ignore")
    own, swapped, refused = defaultdict(list), defaultdict(list), Counter()
    for path in sorted(FOLDER.rglob("*.ini")):
        name = str(path.relative_to(FOLDER))
        is_classical = re.search(r"^calculation_mode *= *classical\s*$", path.read_text(), re.M)
        if not is_classical or (words and not any(word in name for word in words)):
            continue
        try:
            own[verdict(path, read_job(path), None)].append(name)
            continue
        except InputError as error:
            refused[next(c for c, text in CAUSES.items() if re.search(text, str(error)))] += 1
        with suppress(InputError):
            swapped[verdict(path, read_job(path, "boore2014"), "BooreEtAl2014")].append(name)
    if not words:
        record("openquake_jobs", METHOD, rows(own, swapped, refused))


if __name__ == "__main__":
    main(sys.argv[1:])
