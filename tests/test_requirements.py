from pathlib import Path

import pytest
from packaging.requirements import Requirement

try:
    import tomllib
except ImportError:
    import tomli as tomllib

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("win32", "ARM64", False),
        ("win32", "AMD64", True),
        ("darwin", "arm64", True),
        ("linux", "aarch64", True),
    ],
)
def test_vidyut_is_asked_for_only_where_it_has_a_wheel(system, machine, has_wheel):
    (vidyut,) = map(Requirement, PROJECT["optional-dependencies"]["stem"])
    assert vidyut.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel
