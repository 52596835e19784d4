"""Measures what columns save against a solid block, and where the overhang is too low for that."""

import json
from pathlib import Path

from product import Product
from tables import Table

OPTIONS = ("--preset", "fdm", "--method", "column")
STL_HEADER_BYTES, STL_TRIANGLE_BYTES = 84, 50


def measure(product: Product, parts: list[Path]) -> None:
    """Columns do not depend on the seed, so repeated runs only make the timing steadier."""
    table = Table("Columns", "Part", [
        ("Block, mm³", ".0f"), ("Columns, mm³", ".0f"), ("Saving", ".0%"), ("Hollow", ".0%"),
        ("Too low", ".0%"), ("Heads", ".0f"), ("Posts", ".0f"), ("Triangles", ".0f"), ("Time, s", ".2f")])
    report_path = product.scratch / "report.json"
    for part in parts:
        product.support_once(part, *OPTIONS, "--set", "hollow_heads=true")
        hollow_saving = json.loads(report_path.read_text())["saving"]
        seconds = product.support(part, *OPTIONS).seconds
        report = json.loads(report_path.read_text())
        head_mm2 = sum(column["area_mm2"] for column in report["columns"])
        triangles = ((product.scratch / "out.stl").stat().st_size - STL_HEADER_BYTES) / STL_TRIANGLE_BYTES
        table.add(part.stem, [report["block_volume_mm3"], report["volume_mm3"], report["saving"],
                              hollow_saving, report["too_low_mm2"] / head_mm2 if head_mm2 else None,
                              len(report["columns"]), report["posts"], triangles, seconds])
