"""Runs the examples of the manual and of the docstring."""

import doctest
import re

import pytest

import lmaass


def run(name, blocks, scope):
    assert blocks, f"{name} has no examples"
    for block in blocks:
        if not block.count(">>> "):
            exec(compile(block, name, "exec"), scope)
            continue
        session = doctest.DocTestParser().get_doctest(block, scope, name, name, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        assert runner.run(session, clear_globs=False).failed == 0
        scope.update(session.globs)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page(page, root, survey_folder, sage, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "zeros").symlink_to(survey_folder)
    text = (root / page).read_text(encoding="utf-8")
    run(page, re.findall(r"^```(?:python|pycon)\n(.*?)^```", text, re.M | re.S), vars(sage).copy())


def test_the_example_of_the_docstring():
    run("lmaass", [lmaass.__doc__], {})
