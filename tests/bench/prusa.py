"""Measures PrusaSlicer's SLA tree supports with the same beams, angle, lift and reach."""

import math
import re
import shutil
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from statistics import median

from meshes import Point, Triangle, bounds, moved, write_stl
from product import Failure, run

# A square grid this wide leaves no point farther than the reach, 0.5 mm, from a 0.5 mm contact's edge.
SPACING_MM = 1.05

# The lightest settings: no pad, bases or bracing, and many branches a pillar. The base's diameter stays wide
# because heads share a pillar only within it. Coarse layers and pixels keep the untimed slicing short.
PROFILE = """printer_technology = SLA
layer_height = 0.5
initial_layer_height = 0.5
display_pixels_x = 32
display_pixels_y = 32
pad_enable = 0
support_base_diameter = 4
support_base_height = 0
support_critical_angle = 45
support_head_front_diameter = 0.5
support_max_bridges_on_pillar = 20
support_max_pillar_link_distance = 0
support_object_elevation = 3
support_pillar_diameter = 0.5
support_small_pillar_diameter_percent = 100%
bed_shape = -{x}x-{y},{x}x-{y},{x}x{y},-{x}x{y}
max_print_height = {z}
supports_enable = {supports}
"""


@dataclass(frozen=True)
class Peer:
    volume_mm3: float
    seconds: float  # of support generation alone, without loading and slicing


def installed() -> bool:
    return shutil.which("prusa-slicer") is not None


def grid_lines(coordinates: list[float], phase: float) -> list[float]:
    """The grid lines within the coordinates' range. An irregular phase keeps them off faces' edges."""
    first = math.ceil(min(coordinates) / SPACING_MM - phase)
    last = math.floor(max(coordinates) / SPACING_MM - phase)
    return [(line + phase) * SPACING_MM for line in range(first, last + 1)]


def grid_contacts(triangles: list[Triangle]) -> Iterator[Point]:
    for a, b, c in triangles:
        ux, uy, uz = (b[axis] - a[axis] for axis in range(3))
        vx, vy, vz = (c[axis] - a[axis] for axis in range(3))
        upward = ux * vy - uy * vx
        if -upward <= math.hypot(uy * vz - uz * vy, uz * vx - ux * vz):
            continue
        for x in grid_lines([a[0], b[0], c[0]], 0.437):
            for y in grid_lines([a[1], b[1], c[1]], 0.561):
                u = ((x - a[0]) * vy - (y - a[1]) * vx) / upward
                v = ((y - a[1]) * ux - (x - a[0]) * uy) / upward
                if u >= 0 and v >= 0 and u + v <= 1:
                    yield x, y, a[2] + u * uz + v * vz


def slicer(folder: Path, *arguments: object) -> str:
    done = run("prusa-slicer", "--datadir", "prusa-data", "--dont-arrange", *arguments, folder=folder)
    return done.stdout + done.stderr


def make_project(triangles: list[Triangle], centre: Point, folder: Path) -> Path:
    """Centres the mesh, since PrusaSlicer misplaces the support points of one that is off centre."""
    shift = (-centre[0], -centre[1], -centre[2])
    project = folder / "prusa.3mf"
    model = write_stl(folder / "prusa.stl", moved(triangles, shift))
    slicer(folder, "--export-3mf", "--output", project, model)
    points = " ".join(f"{x + shift[0]:f} {y + shift[1]:f} {z + shift[2]:f} 0.25 0"
                      for x, y, z in grid_contacts(triangles))
    with zipfile.ZipFile(project, "a") as archive:
        archive.writestr("Metadata/Slic3r_PE_sla_support_points.txt",
                         f"support_points_format_version=1\nobject_id=1|{points}\n")
    return project


def found(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    if not match:
        raise Failure(f"this version of PrusaSlicer does not print '{pattern}'; use --no-peer")
    return match[1]


def generation_seconds(log: str) -> float:
    start, end = (datetime.fromisoformat(found(rf"^\[([^]]+)\].*{step}", log))
                  for step in ("Generating support points", "Generating pad"))
    return (end - start).total_seconds()


def measure(triangles: list[Triangle], folder: Path, repeats: int) -> Peer:
    low, high = bounds(triangles)
    x, y, z = (high[axis] - low[axis] for axis in range(3))
    project = make_project(triangles, (low[0] + x / 2, low[1] + y / 2, low[2] + z / 2), folder)

    def resin_mm3_and_log(supports: bool) -> tuple[float, str]:
        profile, sliced = folder / "prusa.ini", folder / "prusa.sl1"
        profile.write_text(PROFILE.format(x=x / 2 + 50, y=y / 2 + 50, z=z + 100, supports=int(supports)))
        sliced.unlink(missing_ok=True)
        log = slicer(folder, "--loglevel", 4, "--load", profile, "--slice", "--output", sliced, project)
        with zipfile.ZipFile(sliced) as archive:
            return 1000 * float(found(r"^usedMaterial = (\S+)", archive.read("config.ini").decode())), log

    bare_mm3, _ = resin_mm3_and_log(False)
    runs = [resin_mm3_and_log(True) for _ in range(repeats)]
    return Peer(median(resin_mm3 for resin_mm3, _ in runs) - bare_mm3,
                median(generation_seconds(log) for _, log in runs))
