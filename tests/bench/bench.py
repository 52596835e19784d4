"""Measures Espalier's volume, time and memory, and prints the figures as Markdown."""

import argparse
import csv
import json
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

import ablation
import anchoring
import columns
import meshes
import orientation
import plate
import poses
import processes
import prusa
import reading
import real_sizes
import simulation
import slicing
import window
from product import Failure, Product, run
from tables import Table, ratio

SAMPLES = Path(__file__).resolve().parents[2] / "resources/samples"
EFFORTS = ("quick", "normal", "thorough")


def reference_volumes(folder: Path) -> dict[str, float]:
    baselines = folder / "baselines.tsv"
    if not baselines.exists():
        return {}
    try:
        rows = csv.DictReader(baselines.read_text(encoding="utf-8-sig").splitlines(), delimiter="\t")
        return {row["part"]: float(row["reference_mm3"]) for row in rows}
    except (KeyError, TypeError, ValueError) as error:
        raise Failure(f"{baselines} needs the columns part and reference_mm3, filled in") from error


def measure_efforts(product: Product, parts: list[Path], efforts: list[str], with_peer: bool) -> None:
    references = reference_volumes(parts[0].parent)
    peers: dict[Path, prusa.Peer] = {}
    if with_peer:
        table = Table("PrusaSlicer", "Part", [("mm³", ".0f"), ("Support generation, s", ".3f")])
        for part in parts:
            triangles = meshes.read_stl(product.placed(part))
            if any(prusa.grid_contacts(triangles)):
                peers[part] = prusa.measure(triangles, product.scratch, product.repeats)
                table.add(part.stem, [peers[part].volume_mm3, peers[part].seconds])
    for effort in efforts:
        table = Table(f"Effort {effort}", "Part", [
            ("mm³", ".1f"), ("Volume / reference", ".3f"), ("Volume / PrusaSlicer", ".3f"),
            ("Whole process, s", ".3f"), ("Time / PrusaSlicer", ".2f")])
        for part in parts:
            result, peer = product.support(part, "--effort", effort), peers.get(part)
            table.add(part.stem, [
                result.volume_mm3, ratio(result.volume_mm3, references.get(part.stem)),
                ratio(result.volume_mm3, peer.volume_mm3 if peer else None),
                result.seconds, ratio(result.seconds, peer.seconds if peer else None)])
        table.add_means()


def measure_stages(product: Product, parts: list[Path]) -> None:
    table = Table("The first supports that the window can show, from the start of reading", "Part",
                  [("First preview, s", ".3f"), ("Normal run, s", ".3f"), ("Share", ".1%"),
                   ("Draft, s", ".3f")])
    runs = []
    for part in parts:
        times = product.stage_times(part)
        table.add(part.stem, [times.preview, times.total, times.preview / times.total, times.draft])
        runs.append(times)
    table.add_means()
    table = Table("Each stage's share of a normal run", "Stage", [("Mean", ".1%"), ("Most", ".1%")])
    for stage in runs[0].stages:
        shares = [times.stages[stage] / times.total for times in runs]
        table.add(stage, [fmean(shares), max(shares)])


def measure_scaling(product: Product) -> None:
    bracket = meshes.read_stl(SAMPLES / "bracket.stl")
    pairs = {"A slab of 2,000 mm², then 20,000": (meshes.slab(2000), meshes.slab(20000)),
             "One bracket, then ten": (meshes.copies(bracket, 1), meshes.copies(bracket, 10))}
    table = Table("Ten times the overhang area", "Parts", [
        ("Small, s", ".3f"), ("Large, s", ".3f"), ("Time ratio", ".1f"),
        ("Small, MB", ".0f"), ("Large, MB", ".0f"), ("Memory ratio", ".1f")])
    for name, pair in pairs.items():
        small, large = (product.support(meshes.write_stl(product.scratch / "made.stl", it)) for it in pair)
        table.add(name, [small.seconds, large.seconds, large.seconds / small.seconds,
                         small.peak_mb, large.peak_mb, large.peak_mb / small.peak_mb])


def measure_large(product: Product) -> None:
    table = Table("Two million triangles", "Part", [("Whole process, s", ".2f"), ("Peak memory, MB", ".0f")])
    ring = meshes.write_stl(product.scratch / "ring.stl", meshes.wavy_ring(1600, 625))
    result = product.support_once(ring)
    table.add("A wavy ring, 60 mm wide", [result.seconds, result.peak_mb])


def measure_bound(product: Product, parts: list[Path]) -> None:
    table = Table("The GA's length on the lattice, over two lower bounds", "Part",
                  [("Dual ascent", ".3f"), ("Flow relaxation", ".3f")])
    for part in parts:
        found = json.loads(run(product.build / "tests/bench/tight-bound", part).stdout)
        table.add(part.stem, [ratio(found["length_mm"], found[bound]) for bound in ("ascent_mm", "flow_mm")])
    table.add_means()


PLAIN_SECTIONS: dict[str, Callable[[Product, list[Path]], None]] = {
    "stages": measure_stages,
    "scaling": lambda product, _: measure_scaling(product),
    "large": lambda product, _: measure_large(product),
    "ablation": ablation.measure,
    "sliders": ablation.measure_sliders,
    "bound": measure_bound,
    "reading": reading.measure,
    "window": window.measure,
    "columns": columns.measure,
    "processes": processes.measure,
    "anchoring": anchoring.measure,
    "orientation": orientation.measure,
    "plate": plate.measure,
    "slicing": slicing.measure,
    "solver": lambda product, _: simulation.measure_scaling(product),
}
SECTIONS = ("efforts", *PLAIN_SECTIONS, "real-sizes", "simulation", "poses")


def parse_arguments() -> tuple[argparse.Namespace, list[Path]]:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SAMPLES, help="of STL files (the samples)")
    parser.add_argument("--only", action="append", choices=SECTIONS, help="run this section; may be repeated")
    parser.add_argument("--effort", action="append", choices=EFFORTS, help="of the first section; likewise")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each measurement (3)")
    parser.add_argument("--threads", type=int, default=2, help="also the processors allowed (2)")
    parser.add_argument("--no-peer", action="store_true", help="leave PrusaSlicer out")
    parser.add_argument("--poses", type=int, default=100, help="how many random poses to run (100)")
    parser.add_argument("--pose", type=int, action="append", help="run only this one; may be repeated")
    parser.add_argument("--checker", type=Path, help="a program that checks the supports of each pose")
    parser.add_argument("--build-checker", type=Path,
                        help="a program that simulates a build, to compare with")
    parser.add_argument("--beside", type=Path, help="the espalier-cli of another version, for real-sizes")
    parser.add_argument("--keep", type=Path, help="a folder for the files of the poses that fail")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.repeats < 1 or arguments.threads < 1:
        parser.error("--repeats and --threads must be at least 1")
    parts = sorted(path for path in arguments.folder.resolve().glob("*") if path.suffix.lower() == ".stl")
    if not parts:
        parser.error(f"{arguments.folder} is not a folder with STL files")
    return arguments, parts


def measure(product: Product, parts: list[Path], arguments: argparse.Namespace) -> None:
    sections = arguments.only or SECTIONS
    if "efforts" in sections:
        if not prusa.installed():
            print("\nPrusaSlicer is not installed, so its columns are empty.")
        with_peer = prusa.installed() and not arguments.no_peer
        measure_efforts(product, parts, arguments.effort or list(EFFORTS), with_peer)
    for name, measure_section in PLAIN_SECTIONS.items():
        if name in sections:
            measure_section(product, parts)
    if "real-sizes" in sections:
        real_sizes.measure(product, parts, arguments.beside)
    if "simulation" in sections:
        simulation.measure_parts(product, parts, arguments.build_checker)
    if "poses" in sections:
        cases = arguments.pose or list(range(arguments.poses))
        poses.measure(product, parts, cases, arguments.checker, arguments.keep)


def main() -> int:
    arguments, parts = parse_arguments()
    # PrusaSlicer takes every processor that it can see, so both programs are held to the same few.
    processors = sorted(os.sched_getaffinity(0))[:arguments.threads]
    os.sched_setaffinity(0, processors)
    print(f"Threads: {arguments.threads}. Processors: {len(processors)}. Repeats: {arguments.repeats}.")
    with tempfile.TemporaryDirectory() as scratch:
        product = Product(arguments.build.resolve(), Path(scratch), arguments.threads, arguments.repeats)
        try:
            measure(product, parts, arguments)
        except (Failure, OSError) as error:
            sys.exit(f"bench: {error}")
    print(f"\nRuns that were not verified: {product.unverified_runs}.")
    return 1 if product.unverified_runs else 0


if __name__ == "__main__":
    sys.exit(main())
