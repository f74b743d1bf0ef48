"""Every public function documents its arguments, and has an example that runs."""

import doctest
import inspect
from importlib import import_module
from pathlib import Path

import pytest

import ringshell

SOURCE = Path(ringshell.__file__).parent
WITH_EXAMPLES = [
    ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(SOURCE.rglob("*.py"))
    if ">>>" in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", ["ringshell", "ringshell.formulas", "ringshell.basin", "ringshell.research"])
def test_arguments_and_an_example_are_there(name):
    module, lacking = import_module(name), []
    for function in filter(inspect.isfunction, (getattr(module, public) for public in module.__all__)):
        text = function.__doc__ or ""
        lacking += [
            (function.__name__, word) for word in (">>>", *inspect.signature(function).parameters) if word not in text
        ]
    assert lacking == []


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(
        import_module(name), extraglobs={"ringshell": ringshell}, optionflags=doctest.ELLIPSIS
    )
    assert tried and not failed
