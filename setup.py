"""analyzers/ and cli/ install inside the package, as a host may own modules with those names."""

from setuptools import find_packages, setup

INSIDE = ("analyzers", "cli")

found = find_packages(include=[f"{top}*" for top in ("sandhi_index", *INSIDE)], exclude=["*.egg-info"])
setup(
    packages=[f"sandhi_index.{name}" if name.startswith(INSIDE) else name for name in found],
    package_dir={"sandhi_index": "sandhi_index", **{f"sandhi_index.{top}": top for top in INSIDE}},
)
