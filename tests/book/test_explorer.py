import re

import pandas as pd
import pytest

from abalo.eurocode.spectra import municipality_spectra
from abalo.hazard.curves import solve_spectra, uniform_spectra
from abalo.hazard.today import today_model, today_spectra
from abalo.io.sources.hazard_model import load_hazard_model
from abalo.places.resolve import resolve_site
from abalo.units import G_M_S2

pytestmark = pytest.mark.filterwarnings("ignore::abalo.errors.AbaloWarning")


@pytest.fixture
def explorer(site, page):
    page.goto((site / "book/explore.html").as_uri())
    return page


def type_name(page, text):
    page.get_by_label("Municipality or code").fill(text)
    page.keyboard.press("Enter")


def shown(page):
    return page.locator("#explorer-place strong").inner_text()


def downloaded(page):
    with page.expect_download() as download:
        page.locator("#explorer-download").press("Enter")
    return pd.read_csv(download.value.path(), dtype={"code": str, "zone": str})


def test_the_map_is_small(site):
    files = [*site.glob("_static/explorer*"), site / "_static/chart.js"]
    assert len(files) == 4
    assert sum(file.stat().st_size for file in files) < 2_000_000


@pytest.mark.parametrize(
    ("name", "ground", "years"),
    [("evora", "bedrock", 475), ("Lagoa (Faro)", "D", 2475), ("0402", "A", 95)],
)
def test_the_numbers_are_the_packages(explorer, name, ground, years):
    type_name(explorer, name)
    explorer.select_option("#explorer-ground", ground)
    explorer.select_option("#explorer-years", str(years))
    explorer.select_option("#explorer-period", "1")
    place, table = resolve_site(name), downloaded(explorer)
    assert shown(explorer) == place.name
    assert "reconstructed" in explorer.inner_text("#explorer-place")
    codes = municipality_spectra(place.municipality, ground.replace("bedrock", "A"))
    for action_type, code in codes.items():
        rows = table[table["action_type"] == action_type].set_index("period_s")
        model = load_hazard_model("annex2008", action_type=action_type, ground=ground)
        expected = uniform_spectra(model, place, rows.index, years).squeeze()
        assert set(rows["zone"]) == {code.zone}
        for column, values in {
            "code_sa_m_s2": code.elastic_m_s2(rows.index),
            "uniform_sa_m_s2": expected["sa_g"].to_numpy() * G_M_S2,
            "mean_magnitude": expected["mean_magnitude"].to_numpy(),
            "mean_epicentral_km": expected["mean_epicentral_km"].to_numpy(),
        }.items():
            assert rows[column].to_numpy() == pytest.approx(values, rel=1e-3)
        text = explorer.inner_text(f"#explorer-type{action_type} p")
        on_page = re.findall(r"(?:gives|from M|at) ([\d.]*\d)(?!\d| s)", text)
        in_file = ["code_sa_m_s2", "today_all_sa_m_s2", "today_sa_m_s2", "uniform_sa_m_s2"]
        numbers = rows.loc[1, [*in_file, "mean_magnitude", "mean_epicentral_km"]].dropna()
        assert [*map(float, on_page)] == pytest.approx(numbers.tolist(), rel=0.02)
        ratios = [*map(float, re.findall(r"([\d.]+) times the code", text))]
        assert ratios == pytest.approx((numbers.iloc[1:-2] / numbers.iloc[0]).tolist(), abs=0.01)
        lines = explorer.locator(f"#explorer-type{action_type} polyline")
        assert lines.count() == len(ratios) + 1
        side = {1: "offshore", 2: "inland"}[action_type]
        rows = rows.loc[[0, 0.3, 2]]
        for column, part, on in [
            ("today_sa_m_s2", side, ground),
            ("today_all_sa_m_s2", "all", ground),
            ("today_rock_sa_m_s2", side, "bedrock"),
        ]:
            model = today_model(part=part, ground=on)
            sa_g = solve_spectra(model, place, rows.index, years)["sa_g"]
            assert rows[column].to_numpy() == pytest.approx(sa_g.values.ravel() * G_M_S2, rel=3e-3)


def test_a_part_with_nothing_in_reach_says_so(explorer):
    type_name(explorer, name := "Miranda do Douro")
    explorer.select_option("#explorer-years", "95")
    assert not today_spectra(resolve_site(name), 0.5, 95, part="offshore")["sa_g"].any()
    assert "offshore part gives next to nothing" in explorer.inner_text("#explorer-type1")
    assert downloaded(explorer).query("action_type == 1")["today_sa_m_s2"].max() == 0


def test_madeira_gets_its_code_spectrum_and_the_reason(explorer):
    type_name(explorer, "Funchal")
    table = downloaded(explorer)
    assert "no hazard model" in explorer.inner_text("#explorer-place")
    assert explorer.locator("#explorer-type2").is_hidden()
    assert table[["uniform_sa_m_s2", "today_all_sa_m_s2"]].isna().all(axis=None)
    expected = municipality_spectra("Funchal")[1].elastic_m_s2(table["period_s"])
    assert table["code_sa_m_s2"].to_numpy() == pytest.approx(expected, rel=1e-3)


def test_the_azores_get_their_exploratory_model(explorer):
    type_name(explorer, "angra do heroismo")
    explorer.select_option("#explorer-ground", "E")
    table = downloaded(explorer).set_index("period_s").loc[[0, 1, 4]]
    assert "exploratory" in explorer.inner_text("#explorer-type2")
    assert explorer.locator("#explorer-type1").is_hidden()
    assert set(table["today_sources"]) == {"azores (exploratory)"}
    model = load_hazard_model("azores", ground="E")
    sa_g = uniform_spectra(model, resolve_site("Angra do Heroísmo"), table.index, 475)["sa_g"]
    expected = sa_g.to_numpy().ravel() * G_M_S2
    assert table["today_all_sa_m_s2"].to_numpy() == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(
    ("typed", "choice"),
    [("lagoa", "Lagoa (Açores)"), ("Calheta", "Calheta (Madeira)"), ("<b>Atlantis", "")],
)
def test_an_ambiguous_or_unknown_name_asks_and_shows_no_other_place(explorer, typed, choice):
    type_name(explorer, typed)
    assert explorer.locator("#explorer-result > :visible").count() == 0
    asked = explorer.inner_text("#explorer-candidates")
    assert ("Which one?" if choice else "No municipality") in asked
    if choice:
        assert explorer.locator("#explorer-candidates button").count() == 2
        explorer.get_by_role("button", name=choice).press("Enter")
        assert shown(explorer) == choice


def test_a_name_typed_without_enter_is_drawn_and_downloaded(explorer):
    explorer.get_by_label("Municipality or code").fill("")
    explorer.keyboard.type("porto")
    assert shown(explorer) == "Porto"
    assert set(downloaded(explorer)["municipality"]) == {"Porto"}
    explorer.go_back()
    assert shown(explorer) == "Lisboa"


def explorer_state(page):
    controls = page.eval_on_selector_all("#explorer [name]", "all => all.map(one => one.value)")
    return controls, page.inner_text("#explorer-result"), page.inner_text("#explorer-legend")


def test_the_explorer_survives_a_reload_and_back(visit, page):
    visit("book/explore.html?years=7&ground=Z")
    first = explorer_state(page)
    assert first[0][:3] == ["Lisboa", "475", "bedrock"]
    type_name(page, "Faro")
    page.select_option("#explorer-layer", "2008 1")
    before = explorer_state(page)
    page.select_option("#explorer-ground", "C")
    last = explorer_state(page)
    assert "ground C" in last[1] and "ground C" in last[2] and "ground C" not in before[1]
    page.reload()
    assert explorer_state(page) == last
    visit("book/glossary.html")
    page.go_back()
    assert explorer_state(page) == last
    page.go_back()
    assert explorer_state(page) == before


def test_the_sliders_survive_a_reload_and_back(visit, page):
    visit("book/ratios.html?type=2&magnitude=99&km=33")
    assert "Type 2, M 7.5, 35 km" in page.inner_text("#ratios-chart")
    page.select_option("#ratios-action", "1")
    page.press("#ratios-distance", "End")
    last = page.inner_text("#ratios")
    assert "Type 1, M 7.5" in last and "undefined" not in last and "NaN" not in last
    page.reload()
    assert page.inner_text("#ratios") == last
    visit("book/glossary.html")
    page.go_back()
    assert page.inner_text("#ratios") == last
    page.go_back()
    assert "Type 1, M 7.5, 70 km" in page.inner_text("#ratios-chart")


def test_arrow_keys_move_across_the_map(explorer):
    explorer.locator("#explorer-map").press("ArrowRight")
    assert "explore.html?" in explorer.url
    assert 0 < resolve_site(shown(explorer)).lon - resolve_site("Lisboa").lon < 0.4


@pytest.mark.parametrize("name", ["Beja", "Porto Santo"])
def test_a_click_on_a_phone_chooses_a_municipality(explorer, name):
    explorer.set_viewport_size({"width": 360, "height": 700})
    assert explorer.locator("#explorer-map title").count() == 308
    explorer.locator(f"#explorer-map > :has(title:text-is('{name}'))").click()
    assert shown(explorer) == name
    assert explorer.evaluate("document.documentElement.scrollWidth") <= 360
