"""A model for a given rupture and site: equal to another exactly when it predicts the same."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abalo.errors import AbaloWarning, InputError
from abalo.motion.akkar import Akkar2014
from abalo.motion.choice import MODEL_NAMES, ground_motion_model
from abalo.motion.elliptical import Elliptical
from abalo.motion.kotha import Kotha2020
from abalo.motion.model import GroundMotionModel, Prediction

MODELS = [*map(ground_motion_model, MODEL_NAMES), Kotha2020(sigma_mu_epsilon=2)]
RUPTURES = st.fixed_dictionaries(
    {
        "rake_deg": st.sampled_from([-135, -90, -40, 0, 30, 45, 90, 160, 180]),
        "depth_km": st.sampled_from([0, 5, 10, 12, 18, 20, 22, 40]),
    }
)
SITES = st.fixed_dictionaries(
    {
        "vs30_m_s": st.sampled_from([800, 900, 1000, 1100, 1200]),
        "region": st.sampled_from([0, 5]),
        "vs30_measured": st.booleans(),
    }
)
every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)


def predicted(model):
    return np.array(model.predict([[5], [8]], [3, 150], [0, 1]))


@every_model
@settings(max_examples=15)
@given(rupture=RUPTURES, other=RUPTURES, site=SITES, elsewhere=SITES)
def test_models_are_equal_when_and_only_when_they_predict_alike(
    model, rupture, other, site, elsewhere
):
    one = model.for_rupture(**rupture).for_site(**site)
    for two in (one.for_rupture(**other), one.for_site(**elsewhere)):
        assert (len({one, two}) == 1) == np.array_equal(predicted(one), predicted(two))


@every_model
@settings(max_examples=8)
@given(rupture=RUPTURES, site=SITES)
def test_a_model_reads_only_the_parameters_that_it_names(model, rupture, site):
    named = model.for_site(**{key: site.get(key) for key in model.site_parameters})
    named = named.for_rupture(**{key: rupture.get(key) for key in model.rupture_parameters})
    assert named == model.for_rupture(**rupture).for_site(**site)


@every_model
def test_no_condition_changes_nothing(model):
    assert model.for_rupture().for_site() == model


@pytest.mark.parametrize("name", ["ambraseys1996", "akkar2014-rhyp", "boore2014", "kotha2020"])
@pytest.mark.parametrize("vs30_m_s", [200, 360, 750, 1150])
def test_a_sites_vs30_acts_as_the_option_does(name, vs30_m_s):
    by_site = ground_motion_model(name, damping_percent=2).for_site(vs30_m_s)
    by_option = ground_motion_model(name, damping_percent=2, vs30_m_s=vs30_m_s)
    assert np.array_equal(predicted(by_site), predicted(by_option))


@pytest.mark.parametrize(
    ("name", "method", "conditions", "words"),
    [
        ("morgado2026", "for_site", {"vs30_m_s": 749}, "rock alone"),
        ("sadigh1997", "for_site", {"vs30_m_s": 749}, "rock alone"),
        ("rodrigues", "for_site", {"vs30_m_s": 799}, "give a ground type"),
        ("kotha2020", "for_site", {"region": 6}, "no attenuation region 6"),
        ("kotha2020", "for_site", {"region": 2.5}, "no attenuation region 2.5"),
        ("kotha2020", "for_rupture", {"depth_km": np.nan}, "kilometres from 0 to 700"),
        ("boore2014", "for_rupture", {"rake_deg": 270}, "-180 to 180"),
        *((name, "for_site", {"vs30_m_s": np.inf}, "metres a second") for name in MODEL_NAMES),
    ],
)
def test_conditions_that_a_model_cannot_serve_are_refused(name, method, conditions, words):
    with pytest.raises(InputError, match=words):
        getattr(ground_motion_model(name), method)(**conditions)


def test_a_site_outside_the_fitted_range_is_warned_of():
    with pytest.warns(AbaloWarning, match="150 to 1200"):
        Akkar2014().for_site(2000)


def test_a_model_that_only_predicts_needs_nothing_more():
    class Own(GroundMotionModel):
        distance_metric = "hypocentral"

        def predict(self, magnitude, distance_km, period_s):
            return Prediction(np.ones(1), np.ones(1))

    model = Own()
    assert model.for_rupture(90, 5).for_site(300, 5) is model
    assert model.finite_distance_metric == "hypocentral"
    assert not model.site_parameters | model.rupture_parameters


def test_an_elliptical_model_passes_conditions_to_the_one_inside():
    model = Elliptical(ground_motion_model("sadigh1997"), 2, 30)
    assert model.for_rupture(90).for_site(900).model.mechanism == "reverse"
    assert model.rupture_parameters == {"rake_deg"}
    assert (model.distance_metric, model.finite_distance_metric) == ("hypocentral", "rupture")
