"""Add up pytest's JUnit reports. One step may skip a test, but a test that no step ran is a failure."""

import sys
from xml.etree import ElementTree


def main(reports: list[str]) -> int:
    passed, failed, skipped = set(), set(), {}
    for report in reports:
        for case in ElementTree.parse(report).iter("testcase"):
            name = ".".join(filter(None, [case.get("classname"), case.get("name")]))
            if case.find("failure") is not None or case.find("error") is not None:
                failed.add(name)
            elif (skip := case.find("skipped")) is not None and skip.get("type") != "pytest.xfail":
                skipped[name] = skip.text
            else:
                passed.add(name)
    ran = passed | failed
    # A module that is skipped whole is reported under its own name.
    unrun = [name for name in skipped.keys() - ran if not any(one.startswith(f"{name}.") for one in ran)]
    for name in sorted(failed):
        print(f"FAILED: {name}")
    for name in sorted(unrun):
        print(f"RUN BY NO STEP: {name}: {skipped[name]}")
    print(f"{len(passed - failed)} passed, {len(failed)} failed, {len(unrun)} skipped")
    return 1 if failed or unrun else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
