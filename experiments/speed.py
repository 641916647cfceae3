"""Measures whole processes, from start to exit, against the project's speed targets."""

import argparse
import csv
import json
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from page import PROGRAM, SCENES, figure, machine, publish, table, verdict

MOST_MEGABYTES = 200
BASELINE = "hard/no-moves"
WITHOUT_A_PLAN = ("hopeless/", "unsolvable/")


@dataclass
class Work:
    """One command line, and the seconds that each of its runs took."""

    scene: str
    config: str = ""
    root: Path = SCENES
    samples: list[float] = field(default_factory=list)
    failures: int = 0

    def command(self, seed: int) -> list[str]:
        if not self.scene:
            return [str(PROGRAM), "--version"]
        config = ["--config", self.config] if self.config else []
        return [str(PROGRAM), "plan", str(self.root / f"{self.scene}.xml"), "--seed", str(seed), *config]

    def run(self, seed: int) -> None:
        command = self.command(seed)
        began = time.perf_counter()
        status = subprocess.call(command, stdout=subprocess.DEVNULL)
        self.samples.append(time.perf_counter() - began)
        if status not in (0, 1):
            raise SystemExit(f"{' '.join(command)} exited with {status}")
        self.failures += status != self.scene.startswith(WITHOUT_A_PLAN)

    @property
    def median(self) -> float:
        return statistics.median(self.samples)


def works(*folders: str, config: str = "", root: Path = SCENES) -> list[Work]:
    files = [file for name in folders for file in sorted((root / name).glob("*.xml"))]
    return [Work(f"{file.parent.name}/{file.stem}", config, root) for file in files]


def generated(ability: str, count: int, root: Path) -> list[Work]:
    """Random terraces that take at least three moves, from the tests' generator."""
    subprocess.run([str(PROGRAM.with_name("puzzles")), ability, str(count), "1", "3", str(root)], check=True)
    return works(ability, root=root)


def measure(everything: list[Work], rounds: int, budget: float) -> None:
    """Each round runs every command once, so that a slow spell of the machine slows them all."""
    for seed in range(1, rounds + 1):
        for work in everything:
            if sum(work.samples) < budget:
                work.run(seed)


def footprint(work: Work) -> tuple[float, str, int]:
    """Peak megabytes, status and horizon. GNU time starts it, as a child of Python would inherit Python's peak."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *work.command(1), "-o", "-"], capture_output=True, text=True)
    plan = json.loads(done.stdout)
    return int(done.stderr.split()[-1]) * 1024 / 1e6, plan["status"], plan["horizon"]


def target_row(what: str, group: list[Work], limit: float, unit: Work, quantile: float = 1) -> list[str]:
    worst = sorted(group, key=lambda work: work.median)[round(quantile * (len(group) - 1))]
    ratio = worst.median / unit.median
    failures = sum(work.failures for work in group)
    return [
        what,
        f"{limit:g} × {unit.scene.split('/')[-1] or '`--version`'}",
        f"{ratio:.2f} ×",
        f"{figure(1000 * worst.median)} ms" + (f" ({worst.scene})" if len(group) > 1 else ""),
        verdict(ratio <= limit and not failures) + (f": {failures} runs gave no answer" if failures else ""),
    ]


def footprint_rows(group: list[Work]) -> list[list[object]]:
    with open(SCENES / "expected.tsv", encoding="utf-8") as file:
        best_known = {row["scene"]: row["best_known"] for row in csv.DictReader(file, delimiter="\t")}
    rows: list[list[object]] = []
    for work in group:
        megabytes, status, horizon = footprint(work)
        best = best_known[f"{work.scene}.xml"]
        holds = megabytes < MOST_MEGABYTES and (best == "-" or (status == "solved" and horizon <= int(best)))
        moves = horizon if status == "solved" else status
        rows.append([work.scene, figure(1000 * work.median), figure(megabytes), moves, best, verdict(holds)])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev speed", description=__doc__)
    parser.add_argument("--rounds", type=int, default=51, help="runs of each command, with seeds from 1")
    parser.add_argument("--budget", type=float, default=2, help="seconds after which a command is run no more")
    parser.add_argument("--puzzles", type=int, default=30, help="generated scenes for each of carry, stack and push")
    parser.add_argument("--terraces", type=Path, help="a further folder of small puzzles that need only carries")
    parser.add_argument("--floor-plan", type=Path, help="a scene that was traced from a building's map")
    options = parser.parse_args()

    version = Work("")
    small, by_paper = ([Work("paper/horizon6", name), *works("tables", config=name)] for name in ("", "paper"))
    hard, scale, unsolvable = works("hard", "courses"), works("scale"), works("unsolvable")
    named = {work.scene: work for work in hard + scale}
    baseline = named[BASELINE]
    built = works("stacking", "spanning", "flipping", "wedges", "pushing", "hopeless")
    trails, pyramid = works("trails"), Work("pyramids/pyramid-10")
    terraces = works(options.terraces.name, root=options.terraces.parent) if options.terraces else []
    traced = [Work(options.floor_plan.stem, root=options.floor_plan.parent)] if options.floor_plan else []
    with tempfile.TemporaryDirectory() as folder:
        carry, stack, push = (generated(name, options.puzzles, Path(folder)) for name in ("carry", "stack", "push"))
        everything = [version, *small, *by_paper, *hard, *scale, *unsolvable, *built, *trails, pyramid]
        measure(everything + terraces + traced + carry + stack + push, options.rounds, options.budget)

    targets = [
        target_row(f"`plan` on {BASELINE}", [baseline], 2, version),
        target_row("horizon6, and each scene in tables/", small, 1.5, baseline),
        target_row("The same with `--config paper`", by_paper, 10, baseline),
        target_row("Each scene in hard/ and courses/", hard, 5, baseline),
        target_row("Each scene in scale/", scale, 100, baseline),
        target_row("clutter-1000", [named["scale/clutter-1000"]], 15, named["scale/clutter-100"]),
        target_row("Each scene that stacks, spans, flips, pushes or is hopeless", built, 5, baseline),
        target_row("pyramid-10", [pyramid], 100, baseline),
    ]
    if traced:
        targets.append(target_row(f"The floor plan {traced[0].scene}", traced, 12, baseline))
    for name, group in ((f"{len(terraces)} terraces", terraces), ("Generated, carry", carry)):
        for what, limit, quantile in (("median", 2, 0.5), ("90th percentile", 6, 0.9), ("slowest", 50, 1)):
            targets += [target_row(f"{name}: {what}", group, limit, baseline, quantile)] if group else []
    for name, group in (("trails/", trails), ("Generated, stack", stack), ("Generated, push", push)):
        targets.append(target_row(f"{name}: median", group, 5, baseline, 0.5))
        targets.append(target_row(f"{name}: slowest", group, 100, baseline))
    method = (
        f"Medians of {options.rounds} runs, or of as many as start within {options.budget:g} s, on {machine()}.\n"
        f"`bridge3d --version` takes {figure(1000 * version.median)} ms. "
        f"There are {options.puzzles} generated scenes of each kind."
    )
    sizes = ["Scene", "ms", "Peak MB", "Moves", "Best known", f"Under {MOST_MEGABYTES} MB, and no more moves"]
    publish(
        "speed",
        [
            method,
            table(["Work", "Target", "Measured", "Time", "Holds"], targets),
            table(sizes, footprint_rows([*scale, pyramid, *unsolvable])),
        ],
    )


if __name__ == "__main__":
    main()
