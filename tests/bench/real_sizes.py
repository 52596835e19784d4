"""Measures parts of the size that engineers build, beside another version of the program if one is given."""

from dataclasses import replace
from pathlib import Path

import meshes
from product import Product
from tables import Table

LONGEST_SIDE_MM = 200.0
NAMES = ("bunny", "rocker-arm", "impeller")


def enlarged(triangles: list[meshes.Triangle]) -> list[meshes.Triangle]:
    low, high = meshes.bounds(triangles)
    factor = LONGEST_SIDE_MM / max(top - bottom for bottom, top in zip(low, high))

    def scale(point: meshes.Point) -> meshes.Point:
        return point[0] * factor, point[1] * factor, point[2] * factor

    return [(scale(a), scale(b), scale(c)) for a, b, c in triangles]


def table_top() -> list[meshes.Triangle]:
    """A slab 150 mm square on a post, 100 mm above the plate once it is lifted."""
    return [*meshes.box((0, 0, 97), (150, 150, 102)), *meshes.box((70, 70, 0), (80, 80, 98))]


def measure(product: Product, parts: list[Path], other_program: Path | None) -> None:
    made = {part.stem: enlarged(meshes.read_stl(product.placed(part)))
            for part in parts if part.stem in NAMES}
    made["table"] = table_top()
    table = Table(f"Parts {LONGEST_SIDE_MM:.0f} mm long, and a table top", "Part", [
        ("mm³", ".0f"), ("Whole process, s", ".1f"), ("Peak memory, MB", ".0f"), ("Processors busy", ".0%"),
        ("Volume / other", ".3f"), ("Speed / other", ".2f"), ("Memory / other", ".2f")])
    for name, triangles in made.items():
        part = meshes.write_stl(product.scratch / "large.stl", triangles)
        ours = product.support(part)
        row: list[float | None] = [ours.volume_mm3, ours.seconds, ours.peak_mb,
                                   ours.processor_seconds / ours.seconds / product.threads]
        if other_program:
            other = replace(product, program=other_program.resolve()).support(part)
            row += [ours.volume_mm3 / other.volume_mm3, other.seconds / ours.seconds,
                    ours.peak_mb / other.peak_mb]
        table.add(name, row if other_program else [*row, None, None, None])
    table.add_means()
