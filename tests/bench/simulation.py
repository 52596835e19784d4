"""The simulation's speed and memory, how its figures move with the voxel, and how other programs compare."""

import json
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from subprocess import run as run_unchecked

import calculix
import meshes
from product import Failure, Product, run
from tables import Table, ratio

# The strain that just yields titanium, which is also its automatic one.
STRAIN = 0.005725


@dataclass(frozen=True)
class Simulated:
    figures: dict[str, float]
    seconds: float
    peak_mb: float


def simulate(product: Product, source: Path, voxel_mm: float, *options: object) -> Simulated:
    """Measures the whole process, so `source` should be a project, or a part that needs no supports."""
    report = product.scratch / "simulated.json"
    done = run(product.build / "tests/bench/timed", product.build / "app/espalier-cli", "simulate", source,
               "--threads", product.threads, "--report", report, "--set", f"voxel_size={voxel_mm}",
               "--set", f"inherent_strain={STRAIN}", *options)
    status, seconds, peak_kb, _ = done.stdout.split()
    if status not in ("0", "3"):
        raise Failure(f"{source.name} ended with status {status}: {done.stderr.strip()}")
    return Simulated(json.loads(report.read_text())["simulation"], float(seconds), int(peak_kb) * 1024 / 1e6)


def coarse_voxel_mm(placed: Path) -> float:
    """About 6,000 full voxels, and at most 70 along a side."""
    triangles = meshes.read_stl(placed)
    low, high = meshes.bounds(triangles)
    volume = sum((a[2] + b[2] + c[2]) * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
                 for a, b, c in triangles) / 6
    return round(max(float((volume / 6000) ** (1 / 3)), max(b - a for a, b in zip(low, high)) / 70), 2)


def check_build(checker: Path, placed: Path, beams: Path, voxel_mm: float) -> Simulated:
    """The program takes the part, the beams and --voxel, and prints warp_mm and worst_pull as JSON."""
    start = time.perf_counter()
    done = run_unchecked([checker, placed, beams, "--voxel", str(voxel_mm)], capture_output=True, text=True)
    if not done.stdout:
        raise Failure(f"{checker} gave no figures: {done.stderr.strip()[-400:]}")
    return Simulated(json.loads(done.stdout), time.perf_counter() - start, 0)


def measure_parts(product: Product, parts: list[Path], checker: Path | None) -> None:
    table = Table("The simulation of the lightest trees", "Part", [
        ("Voxel, mm", ".2f"), ("Warp, mm", ".3f"), ("Worst pull", ".1f"), ("Time, s", ".2f"),
        ("Warp at half the voxel / that", ".2f"), ("Pull at half the voxel / that", ".2f"),
        ("Warp / checker's", ".3f"), ("Checker's time / ours", ".0f")])
    project, beams, placed = (product.scratch / name for name in ("part.3mf", "beams.csv", "placed.stl"))
    for part in parts:
        product.support_once(part, "--project-out", project, "--beams-out", beams)
        voxel_mm = coarse_voxel_mm(placed)
        coarse, fine = (simulate(product, project, size) for size in (voxel_mm, voxel_mm / 2))
        other = check_build(checker, placed, beams, voxel_mm) if checker else None
        warp, pull = coarse.figures["warp_mm"], coarse.figures["worst_pull"]
        table.add(part.stem, [voxel_mm, warp, pull, coarse.seconds, ratio(fine.figures["warp_mm"], warp),
                              ratio(fine.figures["worst_pull"], pull),
                              ratio(warp, other.figures["warp_mm"]) if other else None,
                              other.seconds / coarse.seconds if other else None])
    table.add_means()


def bridge() -> Iterator[meshes.Triangle]:
    """The size and the legs of NIST's bridge, with level roofs and a square end."""
    yield from meshes.box((0, 0, 7), (75, 5, 12))
    yield from meshes.box((56, 0, 0), (75, 5, 7.5))
    for start in range(0, 56, 14):
        for low, high in (0, 5), (7, 7.5), (9.5, 12):
            yield from meshes.box((start + low, 0, 0), (start + high, 5, 7.5))


def measure_scaling(product: Product) -> None:
    standing = "--set", "lift=0", "--set", "reach=2"
    model = meshes.write_stl(product.scratch / "bridge.stl", bridge())
    table = Table("The simulation of a bridge", "Voxel, mm",
                  [("Voxels", ".0f"), ("Time, s", ".2f"), ("Time / the row before", ".1f"),
                   ("Peak memory, MB", ".0f")])
    before = None
    for voxel_mm in 0.715, 0.332, 0.154:
        result = simulate(product, model, voxel_mm, *standing)
        table.add(str(voxel_mm),
                  [result.figures["voxels"], result.seconds, ratio(result.seconds, before), result.peak_mb])
        before = result.seconds
    if not calculix.installed():
        print("\nCalculiX is not installed, so it is left out.")
        return
    table = Table("The bridge beside CalculiX, which only builds it", "Voxel, mm",
                  [("Time, s", ".2f"), ("CalculiX, s", ".1f"), ("CalculiX / ours", ".0f"),
                   ("Displacements differ by", ".1e")])
    fields = product.scratch / "bridge.vtu"
    ours = simulate(product, model, 0.715, *standing, "-o", fields)
    voxels = calculix.read_vtu(fields)
    stages, seconds = calculix.build(voxels, calculix.Metal(110000, 0.33, STRAIN),
                                     product.scratch, product.threads)
    table.add("0.715", [ours.seconds, seconds, seconds / ours.seconds,
                        calculix.largest_difference(voxels, stages[-1])])
