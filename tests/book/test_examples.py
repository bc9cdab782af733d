"""Every command and Python example in the README, the manual and the chapters runs."""

import pytest
from documented import BLOCK, PAGES


@pytest.mark.parametrize("name", sorted(name for name, text in PAGES.items() if BLOCK.search(text)))
def test_examples_run(name, examples):
    assert examples(name).is_dir()
