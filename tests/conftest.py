import gc
import io
import shutil
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import settings

from abalo.cli import main

settings.register_profile("abalo", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("abalo")

gc.set_threshold(100_000)  # the default searches the libraries for garbage far too often

CHECKOUT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def reference():
    """Other people's test files, which are read in place and are not ours to distribute."""
    folder = CHECKOUT.parent / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("needs third-party reference files in ../shared/reference")
    return folder


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def table(self, **options):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out), **options)


@pytest.fixture
def abalo_command(capsys):
    """Run the command line in this process."""

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """Give the folder in which a page's examples have run; they fail the test if they do not."""
    from documented import run_examples

    return cache(lambda name: run_examples(name, tmp_path_factory.mktemp("examples")))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist, keep a file's tests in one worker, as also those of the book or the examples.

    The notebooks go first, since the book is built from their runs, and the quick tests last.
    """
    first = ["notebooks", "compendium", "book"]
    items.sort(key=lambda item: [*first, item.path.parent.name].index(item.path.parent.name))
    for item in items:
        needs_book = "site" in getattr(item, "fixturenames", ()) and item.path.parent.name == "book"
        shared = "examples" if "examples" in getattr(item, "fixturenames", ()) else item.path.name
        item.add_marker(pytest.mark.xdist_group("book" if needs_book else shared))


@pytest.fixture
def edited_job(tmp_path):
    """Copy the book's example job, replace (file, old, new) in it, and give its job.ini."""

    def make(*changes):
        shutil.copytree(CHECKOUT / "book/examples/job", tmp_path / "job", dirs_exist_ok=True)
        for name, old, new in changes:
            text = (file := tmp_path / "job" / name).read_text(encoding="utf-8")
            assert old in text, f"{name} has no {old!r}"
            file.write_text(text.replace(old, new), encoding="utf-8")
        return tmp_path / "job/job.ini"

    return make
