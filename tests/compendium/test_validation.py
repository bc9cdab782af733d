"""nbval must fail when a result changes. These tests prove it on scratch copies of the checkout."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from abalo.compendium.stored import same_text
from abalo.compendium.summaries import figure_summary, table_summary, text_summary
from abalo.datasets import ROOT
from abalo.plots.style import panels

SET_UP = """\
import os
import numpy as np
import pandas as pd
import abalo
from abalo.plots.style import panels
chapter = abalo.Chapter("trial", {})
changed = "CHANGED" in os.environ
x = np.linspace(0, 1, 5000)
"""
# Each cell gives another result once CHANGED is set. The first differs only in its last bits.
CELLS = {
    "last bits": "chapter.table('t', pd.DataFrame({'y': x * (1 + changed * 1e-12)}), '')",
    "zone": "chapter.note('zone 1.4' if changed else 'zone 1.3')",
    "short number": "chapter.values(damping=str(0.2 if changed else 0.1))",
    "reversed curve": (
        "figure, (axes,) = panels()\n"
        "axes.plot(x, x[::-1] if changed else x)\n"
        "chapter.figure('f', figure, '')"
    ),
    "row of a long table": (
        "y = 1 + x\ny[3456] *= 1 + 0.002 * changed\nchapter.table('t', pd.DataFrame({'y': y}), '')"
    ),
    "word in a long table": (
        "zones = ['1.3'] * 277 + ['1.4' if changed else '1.3']\n"
        "chapter.table('t', pd.DataFrame({'zone': zones}), '')"
    ),
    "file": (
        "y = np.sin(90 * x)\ny[2000] += 0.01 * changed\n"
        "chapter.file('a.at2', ' '.join(f'{value:.6E}' for value in y))"
    ),
}


@pytest.fixture
def copy(tmp_path):
    for folder in ("src", "data", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


def run_in(copy, *arguments, **variables):
    environment = os.environ | {"PYTHONPATH": str(copy / "src"), "PYTEST_ADDOPTS": ""} | variables
    command = [sys.executable, "-m", *arguments]
    return subprocess.run(
        command, cwd=copy / "notebooks", env=environment, capture_output=True, text=True
    )


def nbval(copy, *arguments, **variables):
    return run_in(copy, "pytest", "--nbval", "--nbval-current-env", *arguments, **variables)


def write_notebook(path, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    nbformat.write(notebook, path)


def test_each_kind_of_changed_result_fails_nbval_and_rounding_does_not(copy):
    write_notebook(copy / "notebooks/trial.ipynb", SET_UP, *CELLS.values())
    assert run_in(copy, "abalo.compendium.stored", "trial").returncode == 0
    report = nbval(copy, "-v", "trial.ipynb", CHANGED="1").stdout
    outcomes = re.findall(r"Cell \d+ (PASSED|FAILED)", report)
    assert outcomes == ["PASSED"] * 2 + ["FAILED"] * (len(CELLS) - 1), report
    assert report.count("Cell outputs differ") >= len(CELLS) - 1
    assert "Cell execution caused an exception" not in report


def test_one_changed_coefficient_fails_nbval(copy):
    table = copy / "data/amplification/printed.csv"
    row = "1,D,0.522,-0.356,0.191,"
    assert row in table.read_text()
    table.write_text(table.read_text().replace(row, "1,D,0.522,-0.356,0.192,"))
    outcome = nbval(copy, "-x", "amplification.ipynb")
    assert outcome.returncode == 1 and "Cell outputs differ" in outcome.stdout


def test_a_cell_that_was_never_run_fails_nbval(copy):
    write_notebook(copy / "notebooks/new.ipynb", "1 + 1")
    outcome = nbval(copy, "new.ipynb")
    assert outcome.returncode == 1 and "never run" in outcome.stdout


@given(st.floats(1e-6, 1e9), st.sampled_from([-1, 1]))
def test_floats_have_a_tolerance_and_no_more(size, sign):
    stored, close, far = (f"sa {sign * size * k:#.6g} g" for k in (1, 1 + 5e-5, 1.001))
    assert same_text(stored, close) and not same_text(stored, far)


@pytest.mark.parametrize("tolerance", [1e-4, 5e-3])
@pytest.mark.parametrize(
    ("stored", "computed", "same"),
    [
        ("ratio 1.24", "ratio 1.25", False),
        ("zone 1.3", "zone 1.4", False),
        ("0.1", "0.2", False),
        ("error 2.00000e-16", "error -0.00000", True),
        ("278 sites", "279 sites", False),
        ("sa 1.0", "sa nan", False),
        ("A01: reproduced", "A01: differs", False),
    ],
)
def test_what_counts_as_the_same(stored, computed, same, tolerance):
    assert same_text(stored, computed, tolerance) is same


@pytest.mark.parametrize(
    "draw",
    [
        lambda axes, y: axes.plot(y[0], label="named"),
        lambda axes, y: axes.plot(y[0]),
        lambda axes, y: axes.scatter(y[1], y[0]),
        lambda axes, y: axes.bar(range(3), y[0]),
        lambda axes, y: axes.fill_between(range(3), 0, y[0]),
        lambda axes, y: axes.vlines(range(3), 0, y[0]),
        lambda axes, y: axes.pcolormesh(y),
        lambda axes, y: axes.imshow(y),
        lambda axes, y: axes.contourf(y, [0, 2.5, 9]),
    ],
)
def test_a_change_in_any_kind_of_plot_shows_in_its_summary(draw):
    summaries = []
    for middle in (2.0, 2.1):
        figure, (axes,) = panels()
        draw(axes, np.array([[1, middle, 3], [4, 5, 6]]))
        summaries.append(figure_summary(figure))
    assert not same_text(*summaries)


@given(st.integers(0, 2**32), st.integers(3, 20_000))
def test_any_one_value_of_a_long_table_is_pinned_but_not_its_last_bits(seed, count):
    random = np.random.default_rng(seed)
    values, row = random.lognormal(size=count), random.integers(count)
    noisy, changed = values * (1 + 1e-10 * random.normal(size=count)), values.copy()
    changed[row] *= 1.001
    stored, *others = (table_summary(pd.DataFrame({"x": x}), 0) for x in (values, noisy, changed))
    assert [same_text(stored, other) for other in others] == [True, False]


@pytest.mark.parametrize("change", [("-9.125", "-9.135"), ('"7"', '"8"'), ("Point", "Line")])
def test_a_change_in_a_files_numbers_or_words_shows_in_its_summary(change):
    text = '{"name": "7", "type": "Point", "coordinates": [-9.125, 38.75], "b": 0.72}'
    assert not same_text(text_summary(text), text_summary(text.replace(*change)))
