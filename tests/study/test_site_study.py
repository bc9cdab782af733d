import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from matplotlib.text import Text
from pyproj import Geod

from abalo.compendium import pictures
from abalo.compendium.language import Language
from abalo.datasets import ROOT
from abalo.errors import AbaloWarning, InputError
from abalo.eurocode.design import design_actions
from abalo.hazard.curves import hazard_curves, uniform_spectra
from abalo.hazard.disaggregation import disaggregate
from abalo.hazard.surface import Amplification, levels_at, surface_curves
from abalo.io.soil.profiles import read_profile
from abalo.io.sources.files import write_sources
from abalo.io.sources.hazard_model import load_hazard_model
from abalo.motion.stochastic import fitted_model
from abalo.places.resolve import resolve_site
from abalo.plots.hazard import plot_disaggregation
from abalo.soil.profile import Layer, Profile
from abalo.study import figures, summary, tables, wording
from abalo.study.action import mean_prediction
from abalo.study.borehole import LEVEL_FACTORS, borehole_amplification
from abalo.study.record_set import record_sets
from abalo.study.site import borehole_responses, study_site, today_hazard

pytestmark = pytest.mark.filterwarnings("ignore::abalo.AbaloWarning")
BOREHOLE = ROOT / "book/examples/borehole.csv"
PERIODS_S = np.array([0, 0.05, 0.1, 0.2, 0.5, 1, 2])


@pytest.fixture(scope="module", autouse=True)
def fewer_periods():
    with pytest.MonkeyPatch.context() as fewer:
        fewer.setattr("abalo.study.site.PERIODS_S", np.r_[PERIODS_S, 0.3, 0.4, 0.7, 3, 4])
        yield


@pytest.fixture(scope="module")
def faro():
    return study_site("Faro", profile=read_profile(BOREHOLE))


@pytest.fixture(scope="module")
def today(faro):
    return today_hazard(faro)


def solved_g(study, sources="annex2008", model=None, **options):
    chosen, years = load_hazard_model(sources, model, **options), study.return_period_yr
    found = uniform_spectra(chosen, study.place, study.hazard_periods_s, years)
    return found.sa_g.to_numpy().ravel()


def through(profile, return_period_yr=475, **options):
    """Type 2 hazard curves at Faro, on rock and on a profile, and the amplification."""
    model = load_hazard_model(action_type=2)
    levels_g = np.geomspace(1e-4, 10, 31)
    hazard = hazard_curves(model, resolve_site("Faro"), PERIODS_S, levels_g).squeeze("site")
    rock = hazard["annual_rate"]
    spectrum_g = levels_at(rock, return_period_yr).to_numpy()
    predict = partial(mean_prediction, {model.motions[0]: 1}, nearer_km=0)
    ratios = borehole_amplification(
        profile, fitted_model(2), predict, hazard, spectrum_g, **options
    )
    return rock, surface_curves(rock, ratios), ratios


def test_a_rock_profile_gives_back_the_rock_hazard():
    outcrop = Profile(
        (Layer(30, 1000, 22, damping_percent=0), Layer(0, 1000, 22, damping_percent=0))
    )
    rock, surface = (
        curve.sel(sa_g=slice(0.001, 2)) for curve in through(outcrop, velocity_sigma=0)[:2]
    )
    assert surface.to_numpy() == pytest.approx(rock.to_numpy(), rel=0.003)
    rock, surface = (levels_at(curve, 475).to_numpy() for curve in through(outcrop)[:2])
    assert surface == pytest.approx(rock, rel=0.03)


def test_soil_that_fails_is_counted():
    loose = Profile((Layer(15, 90, 16), Layer(0, 1000, 22)), water_table_m=0)
    assert through(loose, 2475)[2].doubtful_share > 0.1


def test_soil_amplifies_rare_motions_less_than_frequent_ones(faro):
    for hazard in faro.hazard.values():
        frequent, rare = (
            levels_at(hazard.surface_curves, years) / levels_at(hazard.rock_curves, years)
            for years in (20, 5000)
        )
        assert rare[0] < 0.75 * frequent[0]
        weak = hazard.amplification.median[:, LEVEL_FACTORS.argmin()]
        assert faro.periods_s[weak.argmax()] == pytest.approx(
            faro.profile.natural_period_s, rel=0.3
        )


def test_surface_spectrum_is_near_one_analysis_of_the_rock_spectrum(faro):
    for kind, response in borehole_responses(faro).items():
        once, hazard = response.spectra(faro.periods_s), faro.hazard[kind]
        assert once.rock_g.to_numpy() == pytest.approx(hazard.rock_g.to_numpy(), rel=0.02)
        assert hazard.surface_g.to_numpy() == pytest.approx(once.surface_g.to_numpy(), rel=0.3)


def test_rock_spectra_are_those_of_the_hazard_command(faro, today):
    for study, sources in ((faro, "annex2008"), (today, "eshm20")):
        for kind, hazard in study.hazard.items():
            expected = solved_g(study, sources, action_type=kind)
            assert hazard.rock_g.to_numpy() == pytest.approx(expected, rel=0.003)
        together = study.combined_g("rock").to_numpy()
        assert together == pytest.approx(solved_g(study, sources), rel=0.003)
    assert today.hazard_periods_s[-1] == 2 and faro.hazard_periods_s[-1] == 4


def test_a_fixed_amplification_multiplies_the_hazard_and_softer_soil_raises_long_periods(today):
    softer, stiffer = (each.sel(period_s=1.0) for each in today.soil_range_g())
    assert softer > today.combined_g("surface").sel(period_s=1.0) > stiffer

    def doubling(hazard):
        ratios = hazard.amplification
        tables = (ratios.period_s, ratios.rock_g, 0 * ratios.median + 2, 0 * ratios.sigma_ln)
        fixed = Amplification(*tables)
        return replace(hazard, amplification=type(ratios)(*tables, fixed, fixed, 0))

    doubled = replace(today, hazard={kind: doubling(each) for kind, each in today.hazard.items()})
    twice_g = 2 * today.combined_g("rock").to_numpy()
    assert doubled.soil_range_g()[0].to_numpy() == pytest.approx(twice_g, rel=0.01)


def test_todays_band_is_that_of_its_branches_and_its_scenarios_are_its_means(today):
    low, high = today.model_range_g()
    assert np.all((low < today.combined_g("rock")) & (today.combined_g("rock") < high))
    for kind, hazard in today.hazard.items():
        assert sorted(hazard.motions.values()) == pytest.approx([0.2, 0.2, 0.3, 0.3])
        assert hazard.alternatives_g.sizes["model"] == 4
        whole = disaggregate(load_hazard_model("eshm20", action_type=kind), today.place, 0.5, 475)
        assert hazard.scenario.magnitude == pytest.approx(whole.mean_magnitude, abs=0.03)
        assert hazard.scenario.epicentral_km == pytest.approx(whole.mean_epicentral_km, rel=0.001)
    assert "direction" not in wording.headline(today) + str(tables.scenario_table(today)).lower()


def test_the_first_page_compares_like_with_like_and_names_the_study(today):
    periods_s = today.hazard_periods_s
    envelope_g = np.maximum(today.rock_code_g(1, periods_s), today.rock_code_g(2, periods_s))
    ratio = solved_g(today, "eshm20") / envelope_g
    low, high = re.search(r"([\d.]+) to ([\d.]+) on rock", summary.comparisons(today)).groups()
    assert [float(low), float(high)] == pytest.approx([ratio.min(), ratio.max()], abs=0.01)
    said = " ".join(summary.cautions(today))
    assert "unpublished work in progress" in said and "Cimbron" in said


def test_the_300_km_limit_is_named_where_it_matters():
    porto = study_site("Porto", structure_period_s=1, sources="eshm20")
    farther = study_site("Porto", structure_period_s=1, sources=" ESHM20", max_distance_km=600)
    level_g = farther.combined_g("rock").sel(period_s=1).item()
    assert f"it gives {level_g:.3f} g on rock at 1 s" in " ".join(summary.cautions(porto))
    assert "300 km" not in " ".join(summary.cautions(farther)) and "600 km" in summary.site(farther)


def test_the_figures_have_no_english_in_portuguese(faro, today):
    responses = borehole_responses(faro), borehole_responses(faro, by_annex=True)
    drawn = [
        figures.plot_three_spectra(faro, today),
        figures.plot_design_action(faro, design_actions(faro.codes)),
        figures.plot_site_ground(faro.profile, *responses),
        plot_disaggregation({wording.ACTION_NAMES[1]: faro.hazard[1].disaggregation}),
        *(getattr(figures, f"plot_site_{n}")(faro) for n in ("spectra", "curves", "amplification")),
    ]
    for figure in drawn:
        english = {each.get_text() for each in figure.findobj(Text)}
        pictures.translate(figure, Language("pt"))
        kept = english & {each.get_text() for each in figure.findobj(Text)} - {"Magnitude"}
        assert not [words for words in kept if re.search("[a-z]{2}", words)]


def test_an_spt_log_takes_its_type_by_blow_count_unless_another_is_chosen(tmp_path):
    (tmp_path / "log.csv").write_text("depth,soil,N\n3,sand,12\n9,clay,14\n", encoding="utf-8")
    with pytest.warns(AbaloWarning, match="estimated"):
        log = read_profile(tmp_path / "log.csv")
    study = study_site("Funchal", profile=log)
    assert study.codes[1].ground == "D" and study_site("Funchal", "C", log).codes[1].ground == "C"
    said = " ".join(summary.cautions(study, None, {}, {}))
    assert "type D by blow count" in said and "C by estimated" in said and "short of rock" in said
    with pytest.raises(InputError, match="type D or C"):
        study_site("Funchal", "B", log)


def test_each_alternative_on_a_ground_type_is_its_own_hazard():
    porto = study_site("Porto", "C", return_period_yr=975)
    hazard = porto.hazard[1]
    for model in ("rodrigues", "ambraseys1996"):
        solved = solved_g(porto, "annex2008-drawn", model, action_type=1, ground="C")
        assert hazard.alternatives_g.loc[model, "drawn"].to_numpy() == pytest.approx(
            solved, rel=0.01
        )
    low, high = hazard.band_g
    assert np.all(hazard.alternatives_g.loc["rodrigues", "sousa1996"] > 1.3 * hazard.surface_g)
    assert np.all((low <= hazard.surface_g) & (hazard.surface_g <= high) & (low < high))


def test_the_far_scenario_has_a_direction_and_one_around_the_site_has_none(faro):
    far, near = faro.hazard[1].scenario, faro.hazard[2].scenario
    assert far.epicentral_km > 2 * near.epicentral_km and far.magnitude > near.magnitude
    assert 90 < far.azimuth_deg < 290
    assert (near.zone, near.azimuth_deg) == ("8", None)


def test_a_set_matched_to_a_lower_spectrum_fails_the_check_and_says_so(faro):
    far = replace(faro, hazard={1: faro.hazard[1]})
    chosen = record_sets(far, "uniform", count=2)[1]
    assert chosen.scale == 1 and not chosen.check.met.any()
    needs = f"3 or more accelerograms, multiplying by {chosen.needed_factor:.2f} and a closer match"
    assert needs in wording.set_summary(far, 1, chosen)


def test_coordinates_are_checked_against_their_own_spectrum_to_twice_a_long_period(faro):
    unzoned = replace(faro, codes={}, hazard={2: faro.hazard[2]}, structure_period_s=3.0)
    with pytest.warns(AbaloWarning, match="constant displacement"):
        chosen = record_sets(unzoned)[2]
    assert chosen.target == "uniform" and chosen.period_s[-1] == 6
    assert chosen.check.met.all() and chosen.scale < 1.1
    assert wording.comparison(unzoned) == "" and "Annex" not in wording.headline(unzoned)


def test_the_comparison_names_the_periods_above_the_annex(faro):
    def hazard_at(kind, ratio):
        spectrum = faro.hazard[kind].surface_g.copy(data=ratio * faro.code_g(kind, faro.periods_s))
        return replace(faro.hazard[kind], surface_g=spectrum)

    long = np.where((faro.periods_s >= 1) & (faro.periods_s <= 2), 1.5, 0.9)
    text = wording.comparison(replace(faro, hazard={1: hazard_at(1, 0.5), 2: hazard_at(2, long)}))
    assert "Type 1 spectrum at the surface is 50 to 50 %" in text
    assert "at the surface exceeds the annex's from 1 to 2 s, by a factor of up to 1.50" in text
    assert text.endswith("covers that excess.")


def test_the_azores_take_their_own_model_and_call_it_exploratory():
    study = study_site("Horta", importance="IV", sources=None)
    assert (study.sources, list(study.hazard), study.return_period_yr) == ("azores", [2], 1400)
    assert study.hazard[2].rock_g.to_numpy() == pytest.approx(solved_g(study, "azores"), rel=0.003)
    assert "exploratory" in summary.answer(study)


def test_the_map_puts_each_scenario_at_its_distance_and_azimuth(faro):
    directed = 0
    for axes, hazard in zip(figures.plot_site_map(faro).axes, faro.hazard.values(), strict=True):
        quake = hazard.scenario
        dots = [line.get_xydata()[0] for line in axes.lines if line.get_marker() == "o"]
        assert len(dots) == (quake.azimuth_deg is not None)
        for lon, lat in dots:
            azimuth, _, metres = Geod(ellps="WGS84").inv(faro.place.lon, faro.place.lat, lon, lat)
            found = azimuth % 360, metres / 1000
            assert found == pytest.approx((quake.azimuth_deg, quake.epicentral_km))
            assert axes.viewLim.contains(lon, lat)
            directed += 1
    assert directed


def test_an_action_type_beyond_the_models_reach_is_named():
    study = study_site("Bragança", sources="eshm20", max_distance_km=100)
    assert list(study.hazard) == [2] and "no Type 1" in " ".join(summary.cautions(study))
    assert tables.spectra_table(study).computed_g.notna().sum() == len(study.hazard_periods_s)


def test_sources_with_no_action_type_count_once(tmp_path):
    inland = load_hazard_model(action_type=2).sources
    zones = tuple(replace(zone, action_type=None) for zone in inland.zones)
    write_sources(replace(inland, zones=zones), file := tmp_path / "mine.geojson")
    with pytest.warns(AbaloWarning, match="taken as Type 2"):
        study = study_site("Évora", sources=str(file), model="akkar2014-repi")
    expected = solved_g(study, model="akkar2014-repi", action_type=2)
    assert study.combined_g("rock").to_numpy() == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize(
    ("site", "zones"), [("Funchal", {1: "1.6"}), ("Angra do Heroísmo", {2: "2.1"})]
)
def test_where_no_model_reaches_the_code_still_shakes_the_ground_and_gives_records(site, zones):
    study = study_site(site, profile=read_profile(BOREHOLE))
    assert {kind: code.zone for kind, code in study.codes.items()} == zones
    assert study.ground == "C"
    assert study.hazard == borehole_responses(study) == {}
    assert list(borehole_responses(study, by_annex=True)) == list(zones)
    [(kind, chosen)] = record_sets(study).items()
    assert chosen.passes and "assumed" in wording.set_summary(study, kind, chosen)


def test_a_borehole_that_stops_short_of_rock_is_warned_of():
    with pytest.warns(AbaloWarning, match="short of rock"):
        study_site("Funchal", profile=Profile((Layer(20, 200, 18), Layer(0, 400, 20))))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"site": "32.65,-16.91"}, "does not cover"),
        ({"ground": "F"}, "unknown ground"),
        ({"ground": "B", "profile": Profile((Layer(40, 200, 18), Layer(0, 900, 22)))}, "of type C"),
        ({"return_period_yr": 0.1}, "return_period_yr"),
        ({"structure_period_s": np.nan}, "structure_period_s"),
        ({"site": "37.02,-7.93", "importance": "V"}, "importance"),
    ],
)
def test_bad_requests_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        study_site(**{"site": "Faro", **arguments})
