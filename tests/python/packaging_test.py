"""A wheel takes minutes to build, so these check only that what describes it still fits the source."""

import ast
import importlib
import re

from conftest import SOURCE

import bridge3d

PYPROJECT = (SOURCE / "pyproject.toml").read_text()


def setting(pattern):
    return re.search(pattern, PYPROJECT, re.M)[1]


def test_the_version_the_folder_and_the_scripts_are_found():
    assert re.search(setting("^regex = '(.*)'"), (SOURCE / "CMakeLists.txt").read_text())[1] == bridge3d.__version__
    assert (SOURCE / setting(r'^wheel.packages = \["(.*)"\]') / "py.typed").exists()
    scripts = re.findall(r'^bridge3d[\w-]* = "([\w.]+):(\w+)"', PYPROJECT, re.M)
    assert len(scripts) == 2 and all(callable(getattr(importlib.import_module(m), name)) for m, name in scripts)


def test_the_stub_names_what_the_core_has():
    def public(thing):
        return {name for name in vars(thing) if not name.startswith("_")}

    stub = ast.parse((bridge3d.prefix() / "_core.pyi").read_text()).body
    assert {node.name for node in stub if hasattr(node, "name")} == public(bridge3d._core) - {"version"}
    for node in stub:
        if isinstance(node, ast.ClassDef):
            assert {method.name for method in node.body} - {"__init__"} == public(getattr(bridge3d._core, node.name))
