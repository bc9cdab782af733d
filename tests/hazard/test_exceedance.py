import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from abalo.hazard.exceedance import Scatter


def chances(epsilon, truncation=None):
    standard = Scatter(np.zeros((1, 1)), np.ones((1, 1)), truncation, None)
    return standard.exceedance(np.asarray(epsilon, float))[0].ravel()


@given(st.integers(0, 2**32))
def test_whole_scatter_is_the_normal_tail_to_its_stated_error(seed):
    epsilon = np.random.default_rng(seed).uniform(-10, 36, 40_000)  # more than one piece
    error = np.abs(chances(epsilon) / stats.norm.sf(epsilon) - 1)
    assert np.all(error < 3e-8 * (1 + epsilon**2))


@given(st.floats(0.01, 8))
def test_truncated_scatter_is_the_truncated_normal(truncation):
    epsilon = np.linspace(-1.2, 1.2, 1001) * truncation
    expected = stats.truncnorm.sf(epsilon, -truncation, truncation)
    assert chances(epsilon, truncation) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("truncation", [None, 3, 100])
def test_levels_out_of_all_reach_are_certain_or_impossible(truncation):
    assert chances([-np.inf, -1e9, 1e9, np.inf], truncation).tolist() == [1, 1, 0, 0]
