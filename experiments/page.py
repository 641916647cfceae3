"""What the experiments share: where things are, and how their results get into docs/benchmarks.md."""

import os
import platform
import re
from pathlib import Path
from typing import Iterable, Sequence

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build/bin/bridge3d"
SCENES = ROOT / "examples/scenes"
DOCS = ROOT / "docs"


def machine() -> str:
    model = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    processor = model[1] if model else platform.machine()
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return f"{processor}, {len(os.sched_getaffinity(0))} cores, {system}, at a load of {os.getloadavg()[0]:.1f}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def figure(value: float) -> str:
    """About two significant digits, and no exponent."""
    return f"{value:.{0 if value >= 9.95 else 1 if value >= 0.995 else 2}f}"


def verdict(holds: bool) -> str:
    return "yes" if holds else "**no**"


def publish(section: str, parts: Sequence[str]) -> None:
    """Prints the parts, and puts them between the page's markers for this section."""
    text = "\n\n".join(parts)
    print(text)
    page = DOCS / "benchmarks.md"
    begin, end = f"<!-- begin {section} -->", f"<!-- end {section} -->"
    before, found_begin, rest = page.read_text(encoding="utf-8").partition(begin)
    _, found_end, after = rest.partition(end)
    if not (found_begin and found_end):
        raise SystemExit(f"{page}: the markers {begin} and {end} are missing")
    page.write_text(f"{before}{begin}\n{text}\n{end}{after}", encoding="utf-8")
