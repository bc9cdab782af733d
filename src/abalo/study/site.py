"""A site's code spectra, hazard and ground, for one structure."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import xarray as xr

from abalo.errors import AbaloWarning, InputError, check_range, unknown_name, warn
from abalo.eurocode.by_type import ByType
from abalo.eurocode.ground_types import ROCK_M_S, blow_count_type, ground_type, may_be_type_e
from abalo.eurocode.rules import least_stationary_s
from abalo.eurocode.special_grounds import special_grounds
from abalo.eurocode.spectra import (
    DEFAULT_PERIODS_S,
    GROUND_TYPES,
    CodeSpectrum,
    class_return_period_yr,
    municipality_spectra,
)
from abalo.hazard.curves import solve_spectra
from abalo.hazard.sites import check_covered, site_table
from abalo.hazard.stored import FARTHEST_KM, STUDY_LIMIT_KM, is_stored
from abalo.hazard.surface import levels_at, surface_curves
from abalo.io.sources.hazard_model import SOURCE_NAMES, load_hazard_model
from abalo.messages import text
from abalo.motion.stochastic import fitted_model
from abalo.places.resolve import Place, resolve_site
from abalo.soil.profile import Profile
from abalo.soil.response import SiteResponse
from abalo.soil.spt import EstimatedProfile
from abalo.study import strain
from abalo.study.action import (
    SOURCES,
    ActionHazard,
    Trees,
    action_hazard,
    by_motion,
    reconstructions,
)
from abalo.units import G_M_S2, Floats

PERIODS_S = np.r_[0, 0.03, 0.05, 0.075, 0.1, 0.125, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8]
PERIODS_S = np.r_[PERIODS_S, 1, 1.25, 1.5, 2, 2.5, 3, 4]
STRUCTURE_PERIOD_RANGE_S = (0.05, 4.0)
RETURN_PERIOD_RANGE_YR = (10.0, 100_000.0)
_AZORES_WEST_OF_DEG = -22.0


@dataclass(frozen=True, eq=False)
class SiteStudy:
    """What `study_site` found. `codes` and `hazard` are keyed by action type.

    `codes` is empty for coordinates with no municipality, which have no legal zone. `hazard` is
    that of `sources`, and is empty where they do not cover the site; its periods stop where the
    ground-motion models do. `ground` is "bedrock" or the ground type, given or of the profile.
    `farther_g` is today's spectrum on rock with earthquakes to 600 km, if they stop at 300.
    `analyses` are those of a borehole under each spectrum on rock.
    """

    place: Place
    ground: str
    profile: Profile | None
    importance: str
    return_period_yr: float
    structure_period_s: float
    periods_s: Floats
    codes: dict[int, CodeSpectrum]
    sources: str = SOURCES
    model: str | None = None
    hazard: dict[int, ActionHazard] = field(default_factory=dict)
    farther_g: xr.DataArray | None = None
    analyses: list[strain.Analysis] = field(default_factory=list)

    @property
    def action_types(self) -> list[int]:
        """The action types of which anything is known here."""
        return sorted({*self.codes, *self.hazard})

    @property
    def class_return_period_yr(self) -> float:
        """The return period that the importance class stands for."""
        return class_return_period_yr(self.importance, _in_azores(self.place))

    @property
    def hazard_periods_s(self) -> Floats:
        """The periods that the hazard has."""
        return next(iter(self.hazard.values())).rock_g["period_s"].to_numpy()

    @property
    def reached_period_s(self) -> float:
        """The structure's period, or the hazard's longest if that is shorter."""
        return min(self.structure_period_s, self.hazard_periods_s[-1])

    @property
    def soil_verdict(self) -> tuple[bool, str]:
        """Whether the equivalent-linear method holds for a borehole, and a sentence on it."""
        if not self.analyses:
            return True, ""
        ratios = [each.amplification for each in self.hazard.values() if each.amplification]
        return strain.verdict(self.analyses, max((r.doubtful_share for r in ratios), default=0))

    def code_g(self, action_type: int, period_s: Floats | float, where: str = "surface") -> Floats:
        """The annex's 5 %-damped elastic spectrum in g, at the "surface" or on "rock"."""
        code = self.codes[action_type]
        return (code.on_rock() if where == "rock" else code).elastic_m_s2(period_s) / G_M_S2

    def rock_code_g(self, action_type: int, period_s: Floats | float) -> Floats:
        """The same on ground type A."""
        return self.code_g(action_type, period_s, "rock")

    def total_g(self, curves: Callable[[ActionHazard], xr.DataArray]) -> xr.DataArray:
        """The uniform spectrum of all action types together, from some curves of each."""
        first, *rest = map(curves, self.hazard.values())
        return levels_at(sum(rest, first), self.return_period_yr)

    def combined_g(self, where: str) -> xr.DataArray:
        """The uniform spectrum of all action types together, on "rock" or at the "surface"."""
        return self.total_g(lambda hazard: getattr(hazard, f"{where}_curves"))

    def model_range_g(self) -> list[xr.DataArray]:
        """The same by the lowest and by the highest alternatives, below any borehole."""
        ends = (xr.DataArray.min, xr.DataArray.max)
        return [self.total_g(partial(_extreme, end)) for end in ends]

    def soil_range_g(self) -> list[xr.DataArray]:
        """The same above a borehole, for its softer and for its stiffer velocities."""
        return [self.total_g(partial(_amplified, end)) for end in ("softer", "stiffer")]


def _extreme(end: Callable[..., xr.DataArray], hazard: ActionHazard) -> xr.DataArray:
    return end(hazard.alternative_curves, "other")


def _amplified(end: str, hazard: ActionHazard) -> xr.DataArray:
    return surface_curves(hazard.rock_curves, getattr(hazard.amplification, end))


def _in_azores(place: Place) -> bool:
    return place.lon < _AZORES_WEST_OF_DEG


def _quietly() -> warnings.catch_warnings:
    """The study keeps the share extrapolated and the verdict on the soil, and says each once."""
    return warnings.catch_warnings(action="ignore", category=AbaloWarning)


def study_site(
    site: str,
    ground: str = "bedrock",
    profile: Profile | None = None,
    return_period_yr: float | None = None,
    importance: str = "II",
    structure_period_s: float = 0.5,
    progress: Callable[[int], object] | None = None,
    municipality: str | None = None,
    crs: str | None = None,
    *,
    sources: str | None = SOURCES,
    model: str | None = None,
    max_distance_km: float | None = None,
    stationary_s: ByType = None,
) -> SiteStudy:
    """Study a municipality, or "latitude,longitude", on a ground type or a borehole.

    `municipality` and `crs` are those of `resolve_site`. `sources`, `model` and `max_distance_km`
    are those of `load_hazard_model`; with `sources=None`, today's model for the place is taken.
    Unless it is given, the return period follows the importance class. The code's spectrum for
    bedrock is that of ground A. An SPT log takes its type by blow count, unless `ground` names
    another that it allows. The annex's spectra shake a borehole for their stationary durations.
    `progress` is called after each action type.

    >>> study = study_site("Funchal", ground="B", importance="III")
    >>> study.codes[1].zone, study.return_period_yr, study.hazard
    ('1.6', 830.0, {})
    """
    place, ground = resolve_site(site, municipality, crs), _ground(ground, profile)
    usual_yr = class_return_period_yr(importance, _in_azores(place))
    years = usual_yr if return_period_yr is None else return_period_yr
    check_range("return_period_yr", years, *RETURN_PERIOD_RANGE_YR)
    check_range("structure_period_s", structure_period_s, *STRUCTURE_PERIOD_RANGE_S)
    codes = {}
    if place.municipality:
        code_ground = "A" if ground == "bedrock" else ground
        codes = municipality_spectra(place.municipality, code_ground, importance)
    periods_s = np.union1d(PERIODS_S, structure_period_s)
    case = (importance.strip().upper(), years, structure_period_s, periods_s, codes)
    study = SiteStudy(place, ground, profile, *case)
    study = _with_hazard(study, sources, model, max_distance_km, progress)
    if profile:
        with _quietly():
            study = replace(study, analyses=list(_analyses(study, profile, stationary_s)))
        holds, why = study.soil_verdict
        for caution in ([] if holds else [why]) + ground_cautions(profile):
            warn(caution)
    return study


def today_hazard(study: SiteStudy) -> SiteStudy | None:
    """The same site under today's model, to set beside a study of another; None if it has none."""
    today = _with_hazard(study, None) if study.hazard else None
    return today if today and today.hazard else None


def _with_hazard(
    study: SiteStudy,
    sources: str | None,
    model: str | None = None,
    max_distance_km: float | None = None,
    progress: Callable[[int], object] | None = None,
) -> SiteStudy:
    sources = sources or ("azores" if _in_azores(study.place) else "eshm20")
    sources = next((name for name in SOURCE_NAMES if name == sources.strip().lower()), sources)
    study = replace(study, sources=sources, model=model, hazard={})
    load = partial(load_hazard_model, sources, model, max_distance_km=max_distance_km)
    branches = [branch for _, branch in load().branches]
    try:
        check_covered(branches[0].sources, site_table(study.place))
    except InputError:
        if study.codes:
            return study
        raise
    kinds = {zone.action_type or 0 for branch in branches for zone in branch.sources.zones}
    if 0 in kinds:
        warn("some source zones have no action type, so all the earthquakes are taken as Type 2")
    longest_s = min(each.period_range_s[1] for branch in branches for each in branch.motions)
    ground = "bedrock" if study.profile else study.ground

    def trees(kind: int) -> Trees:
        of_kind = partial(load, action_type=None if 0 in kinds else kind)
        rock = of_kind()
        above = rock if ground == "bedrock" else of_kind(ground=ground)
        if (sources, model, max_distance_km) != (SOURCES, None, None):
            return Trees(rock, above, by_motion(above, sources))
        with _quietly():
            return Trees(rock, above, reconstructions(kind, ground))

    chosen = {kind: trees(kind) for kind in ([2] if 0 in kinds else sorted(kinds))}
    periods_s = study.periods_s[study.periods_s <= longest_s]
    case = (study.profile, periods_s, study.return_period_yr, study.structure_period_s)
    # Filters of warnings are global, so both threads run under one.
    with _quietly(), ThreadPoolExecutor(2) as pool:
        for found in pool.map(lambda k: action_hazard(study.place, k, chosen[k], *case), chosen):
            study.hazard.update({found.action_type: found} if found else {})
            if progress:
                progress(1)
    if not study.action_types:
        raise InputError(f"site: no earthquakes of {sources} reach {study.place.name}; check both")
    if is_stored(branches[0]) and branches[0].max_distance_km == STUDY_LIMIT_KM:
        wider = load(max_distance_km=FARTHEST_KM)
        with _quietly():
            solved = solve_spectra(wider, study.place, periods_s, study.return_period_yr)
        return replace(study, farther_g=solved["sa_g"].squeeze(drop=True))
    return study


def _analyses(study: SiteStudy, profile: Profile, given_s: ByType) -> Iterator[strain.Analysis]:
    for kind in study.codes:
        seconds, rock_g = least_stationary_s(kind, given_s), study.rock_code_g
        response = strain.respond(
            profile, DEFAULT_PERIODS_S, rock_g(kind, DEFAULT_PERIODS_S), seconds
        )
        yield strain.Analysis(kind, True, seconds, response)
    for kind, hazard in study.hazard.items():
        quake = hazard.scenario
        seconds = float(fitted_model(kind).fourier(1, quake.magnitude, quake.focal_km).duration_s)
        response = strain.respond(profile, study.hazard_periods_s, hazard.rock_g, seconds)
        yield strain.Analysis(kind, False, seconds, response)


def borehole_responses(study: SiteStudy, by_annex: bool = False) -> dict[int, SiteResponse]:
    """The borehole under each action type's uniform spectrum on rock, or under the annex's."""
    return {a.action_type: a.response for a in study.analyses if a.by_annex == by_annex}


def ground_cautions(profile: Profile) -> list[str]:
    """Ground that the code treats apart, and a base that is not rock."""
    cautions = list(special_grounds(profile).values())
    if profile.layers[-1].vs_m_s < 0.9 * ROCK_M_S:
        short = text(
            "The borehole ends at {depth:g} m, short of rock. Amplification by deeper soil is "
            "missing, so the computed surface motion may be too low.",
            depth=profile.depth_m,
        )
        cautions.append(short)
    return cautions


def _ground(ground: str, profile: Profile | None) -> str:
    names = {name.lower(): name for name in ("bedrock", *GROUND_TYPES)}
    given = names.get(str(ground).strip().lower())
    if given is None:
        raise unknown_name("ground", ground, names.values())
    if profile is None:
        return given
    allowed = [ground_type(profile)]
    if isinstance(profile, EstimatedProfile):
        allowed = [blow_count_type(profile), *allowed, *(["E"] if may_be_type_e(profile) else [])]
    if given not in ("bedrock", *allowed):
        raise InputError(
            f"ground is {given}, but the profile is of type {' or '.join(dict.fromkeys(allowed))}; "
            "give the ground type or the profile, not both"
        )
    return allowed[0] if given == "bedrock" else given
