"""The reference page, and what an editor knows of the functions."""

import runpy
from inspect import getdoc

import knnprune
from tests.support import ROOT


def test_the_reference_is_up_to_date_and_has_every_public_name():
    script = runpy.run_path(str(ROOT / "docs/make_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["render"](), "run docs/make_reference.py"
    assert set(knnprune.__all__) <= set(script["NAMES"])


def test_every_function_has_an_example():
    assert [name for name in knnprune.__all__ if ">>>" not in getdoc(getattr(knnprune, name))] == ["Stats"]
