"""Supports the parts in random poses and sizes under every preset, and lists each result that is not verified
or that an independent checker rejects. Case n is always the same, so one can be run again alone."""

import json
import math
import random
import shutil
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from meshes import Point, Triangle, read_stl, write_stl
from product import Product
from tables import Table

PRESETS = ("lpbf", "lpbf-sturdy", "sla", "fdm")
LEAST_SCALE, MOST_SCALE = 0.25, 1.25
# Where beams meet, a checker may find a flat underside of this many of the thickest beam's diameters.
JOINT_DIAMETERS = 2.5


@dataclass(frozen=True)
class Outcome:
    number: int
    part: str
    preset: str
    faults: str
    objection: str


@cache
def triangles_of(part: Path) -> list[Triangle]:
    return read_stl(part)


def random_matrix(chance: random.Random) -> list[Point]:
    """A uniformly random rotation, from a unit quaternion, times a scale."""
    w, x, y, z = (chance.gauss(0, 1) for _ in range(4))
    s = LEAST_SCALE * (MOST_SCALE / LEAST_SCALE) ** chance.random() / math.hypot(w, x, y, z) ** 2
    return [(s * (w * w + x * x - y * y - z * z), 2 * s * (x * y - w * z), 2 * s * (x * z + w * y)),
            (2 * s * (x * y + w * z), s * (w * w - x * x + y * y - z * z), 2 * s * (y * z - w * x)),
            (2 * s * (x * z - w * y), 2 * s * (y * z + w * x), s * (w * w - x * x - y * y + z * z))]


def write_posed(part: Path, number: int, path: Path) -> Path:
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = random_matrix(random.Random(number))

    def turn(point: Point) -> Point:
        x, y, z = point
        return xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z

    return write_stl(path, ((turn(a), turn(b), turn(c)) for a, b, c in triangles_of(part)))


def run_case(cli: Path, parts: list[Path], checker: Path | None, keep: Path | None, number: int) -> Outcome:
    part, preset = parts[number % len(parts)], PRESETS[number // len(parts) % len(PRESETS)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        placed, supports, report = folder / "part.stl", folder / "supports.stl", folder / "report.json"
        done = subprocess.run(
            [cli, "support", write_posed(part, number, folder / "posed.stl"), "--preset", preset,
             "--units", "mm", "--effort", "quick", "--threads", "1", "--part-out", placed,
             "--supports-out", supports, "--report", report], capture_output=True, text=True)
        if done.returncode not in (0, 3):
            return Outcome(number, part.stem, preset, f"status {done.returncode}: {done.stderr.strip()}", "")
        found = json.loads(report.read_text())
        kinds = Counter(fault["kind"] for fault in found["faults"])
        faults = ", ".join(f"{kind} {count}" for kind, count in kinds.items())
        objection = ""
        if checker:
            settings = found["settings"]
            checked = subprocess.run(
                [checker, placed, supports, "--angle", str(settings["angle"]),
                 "--reach", str(settings["reach"]), "--gap", str(settings["gap"]),
                 "--joint", str(JOINT_DIAMETERS * found["thickest_beam_mm"])],
                capture_output=True, text=True)
            objection = "; ".join(checked.stderr.splitlines()) or "rejected" if checked.returncode else ""
        if keep and (faults or objection):
            shutil.copytree(folder, keep / str(number), dirs_exist_ok=True)
    return Outcome(number, part.stem, preset, faults, objection)


def measure(product: Product, parts: list[Path], cases: list[int], checker: Path | None,
            keep: Path | None) -> None:
    outcomes = []
    print("\n## Random poses that failed\n")
    run_one = partial(run_case, product.build / "app/espalier-cli", parts, checker, keep)
    with ProcessPoolExecutor(product.threads) as pool:
        for outcome in pool.map(run_one, cases):
            outcomes.append(outcome)
            if outcome.faults or outcome.objection:
                print(f"- {outcome.number}, {outcome.part}, {outcome.preset}: {outcome.faults or 'verified'}."
                      + (f" Checker: {outcome.objection}" if outcome.objection else ""), flush=True)
    table = Table("Random poses", "Preset",
                  [("Runs", ".0f"), ("Not verified", ".0f"), ("Verified but rejected", ".0f")])
    for preset in PRESETS:
        own = [outcome for outcome in outcomes if outcome.preset == preset]
        rejected = sum(bool(outcome.objection and not outcome.faults) for outcome in own)
        unverified = sum(bool(outcome.faults) for outcome in own)
        table.add(preset, [len(own), unverified, rejected if checker else None])
    product.unverified_runs += sum(bool(outcome.faults) for outcome in outcomes)
