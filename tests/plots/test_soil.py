import pytest

from abalo import Layer, Profile, plot_profile


def test_a_profile_shows_its_vs30_its_water_and_its_name_as_text():
    layers = (Layer(10, 200, 18, damping_percent=2), Layer(0, 800, 22, damping_percent=1))
    figure = plot_profile(Profile(layers, name="S$1$", water_table_m=3))
    (axes,) = figure.axes
    lines = {str(line.get_label()): line for line in axes.lines}
    assert lines["Vs30, 400 m/s"].get_xdata() == pytest.approx([30 / (10 / 200 + 20 / 800)] * 2)
    assert list(lines["Water table"].get_ydata()) == [3, 3]
    assert axes.get_title().startswith(r"S\$1\$: ground type") and axes.yaxis_inverted()
