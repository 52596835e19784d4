"""Measures the supports' volume under each preset, and what sturdiness adds to it."""

import json
from pathlib import Path

from product import Product
from tables import Table, ratio

PRESETS = ("lpbf-sturdy", "sla", "fdm")


def volume_and_weak_trees(product: Product, part: Path, *options: object) -> tuple[float, int]:
    result = product.support_once(part, *options)
    return result.volume_mm3, json.loads((product.scratch / "report.json").read_text())["weak_trees"]


def measure_sturdiness(product: Product, parts: list[Path], preset: str) -> None:
    """Leaves out the flares and the raft, whose volume would hide that of the trees."""
    table = Table(f"Sturdiness in `{preset}`, without flares or raft", "Part",
                  [("Off, mm³", ".0f"), ("Weak trees", ".0f"), ("On / off", ".3f"), ("Still weak", ".0f")])
    bare = "--preset", preset, "--set", "foot_diameter=0", "--set", "raft=false"
    for part in parts:
        plain_mm3, weak = volume_and_weak_trees(product, part, *bare, "--set", "sturdiness=false")
        sturdy_mm3, still_weak = volume_and_weak_trees(product, part, *bare)
        table.add(part.stem, [plain_mm3, weak, ratio(sturdy_mm3, plain_mm3), still_weak])
    table.add_means()


def measure(product: Product, parts: list[Path]) -> None:
    choices = [("--preset", preset) for preset in ("lpbf", *PRESETS)] + [("--method", "cone")]
    table = Table("Volume of each process, in mm³", "Part", [(f"`{name}`", ".0f") for _, name in choices])
    for part in parts:
        table.add(part.stem, [product.support_once(part, *choice).volume_mm3 for choice in choices])
    table.add_means()
    for preset in PRESETS:
        measure_sturdiness(product, parts, preset)
