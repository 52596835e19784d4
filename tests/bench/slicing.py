"""Measures slicing: the order of regions, exact beams against their mesh, and the flame arrester."""

import json
from pathlib import Path

from product import Failure, Product, run
from tables import Table, ratio

ARRESTER = Path(__file__).resolve().parents[2] / "resources/samples/flame-arrester.json"
STRIDE = 20


def measure_parts(product: Product, parts: list[Path]) -> None:
    title = f"Every {STRIDE}th layer: jumps between regions, and processor time for the supports alone"
    table = Table(title, "Part", [
        ("Nearest, mm", ".0f"), ("Tour, mm", ".0f"), ("Tour / nearest", ".3f"),
        ("Outlines from mesh / beams", ".1f"), ("With toolpaths", ".1f"),
        ("Volume from beams / mesh", ".3f")])
    for part in parts:
        runs = json.loads(run(product.build / "tests/layers/layer-times", part, STRIDE).stdout)
        nearest, tour = runs["nearest"]["region_jump_mm"], runs["tour"]["region_jump_mm"]
        row = [nearest, tour, ratio(tour, nearest), None, None, None]
        if "beams" in runs:
            beams, mesh = runs["beams"], runs["mesh"]
            row[3:] = [ratio(mesh["outlines_s"], beams["outlines_s"]),
                       ratio(mesh["outlines_s"] + mesh["paths_s"], beams["outlines_s"] + beams["paths_s"]),
                       ratio(beams["support_volume_mm3"], mesh["support_volume_mm3"])]
        table.add(part.stem, row)
    table.add_means()


def measure_tours(product: Product) -> None:
    table = Table("One tour of scattered regions", "Regions",
                  [("Processor time a region, µs", ".1f"), ("Tour / nearest", ".3f")])
    for count in 300, 3000, 30000:
        tour = json.loads(run(product.build / "tests/layers/layer-times", count).stdout)
        table.add(str(count), [1e6 * tour["seconds"] / count, tour["tour_mm"] / tour["nearest_mm"]])


def measure_arrester(product: Product) -> None:
    table = Table("The whole flame arrester, written to a file", "Format",
                  [("Whole process, s", ".1f"), ("Peak memory, MB", ".0f"), ("File, MB", ".0f")])
    for suffix in "cli", "ovf":
        output = product.scratch / f"arrester.{suffix}"
        done = run(product.build / "tests/bench/timed", product.build / "app/espalier-cli", "slice", ARRESTER,
                   "--threads", product.threads, "-o", output)
        status, seconds, peak_kb, _ = done.stdout.split()
        if status != "0":
            raise Failure(f"{ARRESTER.name} ended with status {status}: {done.stderr.strip()}")
        table.add(f"`.{suffix}`", [float(seconds), int(peak_kb) * 1024 / 1e6, output.stat().st_size / 1e6])
        output.unlink()


def measure(product: Product, parts: list[Path]) -> None:
    measure_parts(product, parts)
    measure_tours(product)
    measure_arrester(product)
