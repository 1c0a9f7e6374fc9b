"""docs/python.md is made from the docstrings, and its examples work."""

import ast
import doctest
import re

from docs import python_page


def test_every_public_name_has_a_docstring():
    sources = map(python_page.source_of, python_page.public_objects())

    assert [node.name for node in sources if not ast.get_docstring(node)] == []


def test_the_page_is_that_of_the_docstrings():
    page = python_page.PAGE.read_text(encoding="utf-8")

    assert page == python_page.fresh_page(), "Run: python docs/python_page.py"
    assert re.findall(r"^.*\|  \|$", page, re.MULTILINE) == [], "These fields have no meaning."
    assert all(f"\n### {each.__name__}\n" in page for each in python_page.public_objects())


def test_the_examples_give_what_the_page_says():
    page = python_page.PAGE.read_text(encoding="utf-8")
    blocks = re.findall(r"```pycon\n(.*?)```", page, re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, 0)

    outcome = doctest.DocTestRunner().run(examples)

    assert (outcome.failed, outcome.attempted) == (0, page.count(">>> "))
