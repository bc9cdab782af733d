"""Make nbval compare floats with a tolerance, and refuse cells that it would not compare.

Its runs are kept under ABALO_NBVAL_RUNS, so that the browser tests need not repeat them for a book.
"""

import os
import tempfile
from pathlib import Path

import nbformat
import nbval.kernel
import pytest
from nbval.plugin import IPyNbCell

from abalo.compendium.execute import kernel_spec
from abalo.compendium.stored import TOLERANCE, checked_text, same_text


def compare_outputs(cell, computed, stored, skip_compare=None):
    tolerance = cell.parent.nb.metadata.get("abalo", {}).get("tolerance", TOLERANCE)
    old, new = checked_text(stored).splitlines(), checked_text(computed).splitlines()
    cell.comparison_traceback = [
        f"stored:   {a}\ncomputed: {b}"
        for a, b in zip(old, new, strict=False)
        if not same_text(a, b, tolerance)
    ][:10]
    if len(old) != len(new):
        cell.comparison_traceback.append(f"{len(old)} lines stored, {len(new)} computed")
    return not cell.comparison_traceback


IPyNbCell.compare_outputs = compare_outputs
nbval.kernel.pformat = id  # or it lays out every picture for a log that is off


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # the workers of xdist inherit it
        runs = tempfile.TemporaryDirectory()
        config.add_cleanup(runs.cleanup)
        os.environ["ABALO_NBVAL_RUNS"] = runs.name


def is_kept(item):
    """Not if the book is built already, nor if another kernel was asked for."""
    return item.config.option.nbval_current_env and "ABALO_SITE" not in os.environ


def run_folder(item):
    return Path(os.environ["ABALO_NBVAL_RUNS"], item.path.stem)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if not isinstance(item, IPyNbCell):
        return
    if item.cell.execution_count is None:
        pytest.fail("this cell was never run, so nothing is stored: run `make refresh`", False)
    if item.options["skip"] or not item.options["check"]:
        pytest.fail("this cell is marked to escape the comparison; every cell is checked", False)
    item.output_timeout = 60
    if is_kept(item):
        run_folder(item).mkdir(exist_ok=True)
        spec = kernel_spec(run_folder(item))
        nbval.kernel.NbvalKernelspecManager.get_kernel_spec = lambda *_: spec


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Save a notebook with its new outputs, once all its cells have passed."""
    yield
    if isinstance(item, IPyNbCell) and is_kept(item):
        item.cell.update(outputs=item.test_outputs)
        notebook, passed = item.parent.nb, vars(item.parent).setdefault("passed", [])
        passed.append(item.cell)
        if len(passed) == sum(cell.cell_type == "code" for cell in notebook.cells):
            notebook.metadata.papermill = {"output_path": item.path.name}
            nbformat.write(nbformat.from_dict(notebook), whole := run_folder(item) / "whole")
            whole.rename(whole.with_name(item.path.name))
