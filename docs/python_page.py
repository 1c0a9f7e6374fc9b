"""Write the reference in `python.md` from the docstrings: `python docs/python_page.py`."""

import ast
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, get_origin

import lotwise
import lotwise_schemas

PAGE = Path(__file__).with_name("python.md")
PACKAGES = (lotwise, lotwise_schemas)

_MARK = "<!-- From here on, docs/python_page.py writes this page from the docstrings. -->\n"
# By the module that defines a name, in the page's order.
_CHAPTERS = {
    "Functions": r"lotwise\.\w+$",
    "A problem": r"lotwise\.data\.(problem|distributions)",
    "Plans and results": r"lotwise\.data\.",
    "The weekly cycle": r"lotwise\.cycle\.",
    "Answers of studies": r"lotwise\.",
    "JSON, with `lotwise_schemas`": r"lotwise_schemas\.",
}
_SECTION = re.compile(r"^(Args|Attributes|Returns|Raises|Examples?):\n", re.MULTILINE)


def public_objects() -> list[Any]:
    return [getattr(package, name) for package in PACKAGES for name in package.__all__]


def source_of(public: Any) -> ast.ClassDef | ast.FunctionDef:
    node = ast.parse(textwrap.dedent(inspect.getsource(public))).body[0]
    assert isinstance(node, ast.ClassDef | ast.FunctionDef)
    return node


def fresh_page() -> str:
    introduction = PAGE.read_text(encoding="utf-8").partition(_MARK)[0]
    return introduction + _MARK + "\n" + "\n\n".join(filter(None, _reference())) + "\n"


def _reference() -> Iterator[str]:
    left = sorted(public_objects(), key=_place)
    for title, modules in _CHAPTERS.items():
        own = [each for each in left if re.match(modules, each.__module__)]
        left = [each for each in left if each not in own]
        yield f"## {title}"
        yield ", ".join(f"[`{each.__name__}`](#{each.__name__.lower()})" for each in own)
        for each in own:
            yield from _entry(each)
    yield "## Short names of types"
    aliases = dict(alias for each in public_objects() for alias in _aliases(each))
    yield _table(("Name", "Stands for"), [(f"`{k}`", f"`{v}`") for k, v in sorted(aliases.items())])


def _place(public: Any) -> tuple[bool, bool, str, int]:
    """Functions before classes, fitting last, and otherwise as in the source."""
    module, line = public.__module__, inspect.getsourcelines(public)[1]
    return inspect.isclass(public), "fit" in module or "distrib" in module, module, line


def _entry(public: Any) -> Iterator[str]:
    node = source_of(public)
    text, *parts = _SECTION.split(ast.get_docstring(node) or "")
    sections = {k: textwrap.dedent(v).strip() for k, v in zip(parts[::2], parts[1::2], strict=True)}
    yield f"### {node.name}"
    if isinstance(node, ast.FunctionDef):
        yield f"```python\n{_signature(node)}\n```"
    elif bases := [f"`{ast.unparse(base)}`" for base in node.bases]:
        yield f"A kind of {' and '.join(bases)}."
    yield text.strip()
    if isinstance(node, ast.ClassDef):
        yield _members(node, _items(sections.get("Attributes", "")))
    yield _table(
        ("Argument", "Meaning"),
        [(f"`{k}`", v) for k, v in _items(sections.get("Args", "")).items()],
    )
    if returns := sections.get("Returns"):
        yield f"Returns: {returns}"
    yield from (f"Raises `{k}`: {v}" for k, v in _items(sections.get("Raises", "")).items())
    for paragraph in sections.get("Examples", sections.get("Example", "")).split("\n\n"):
        yield f"```pycon\n{paragraph}\n```" if paragraph.startswith(">>>") else paragraph


def _signature(node: ast.FunctionDef) -> str:
    arguments, returns = ast.unparse(node.args), ast.unparse(node.returns or ast.Constant(None))
    # Commas part the arguments only outside brackets.
    each = re.split(r", (?=\*|\w+: )", arguments.replace("=", " = "))
    line = f"{node.name}({', '.join(each)}) -> {returns}"
    listed = "".join(f"    {argument},\n" for argument in each)
    return line if len(line) <= 100 else f"{node.name}(\n{listed}) -> {returns}"


def _items(section: str) -> dict[str, str]:
    """`name: meaning`, where an indented line goes on with the meaning."""
    pairs = (item.partition(": ") for item in re.split(r"\n(?=\S)", section) if item)
    return {name: " ".join(meaning.split()) for name, _, meaning in pairs}


def _members(node: ast.ClassDef, meanings: dict[str, str]) -> str:
    """The fields, and the public properties and methods."""
    rows = {}
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            name = ast.unparse(member.target)
            default = f" = {ast.unparse(member.value)}" if member.value else ""
            default = re.sub(r"field\(default_factory=(\w+)\)", r"\1()", default)
            rows[name] = ast.unparse(member.annotation) + default, meanings.get(name, "")
        elif isinstance(member, ast.FunctionDef) and (text := ast.get_docstring(member)):
            is_property = any("property" in ast.unparse(each) for each in member.decorator_list)
            arguments = ", ".join(each.arg for each in member.args.args[1:])
            name = member.name if is_property else f"{member.name}({arguments})"
            rows[name] = ast.unparse(member.returns or ast.Constant(None)), " ".join(text.split())
    rows |= {name: ("", meaning) for name, meaning in meanings.items() if name not in rows}
    cells = [
        (f"`{k}`", kind and f"`{kind}`", text) for k, (kind, text) in rows.items() if k[0] != "_"
    ]
    return _table(("Name", "Type and default", "Meaning"), cells)


def _aliases(public: Any) -> Iterator[tuple[str, str]]:
    module: ModuleType = sys.modules[public.__module__]
    for node in ast.walk(source_of(public)):
        annotation = getattr(node, "annotation", None)
        for name in re.findall(r"\b[A-Z]\w+", ast.unparse(annotation)) if annotation else ():
            if get_origin(meant := getattr(module, name, None)):
                yield name, re.sub(r"\b[a-z_.]+\.(?=[A-Z])", "", str(meant))


def _table(head: tuple[str, ...], rows: list[Any]) -> str:
    lines = [head, ["---"] * len(head), *rows] if rows else []
    return "\n".join(
        f"| {' | '.join(c.replace('|', chr(92) + '|') for c in line)} |" for line in lines
    )


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), encoding="utf-8")
