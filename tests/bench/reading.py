"""Measures how fast a large part is read, against admesh, and how fast a file past a limit is refused."""

import resource
import shutil
import struct
import subprocess
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import meshes
from product import Failure, Product, run
from tables import Table, ratio

TOO_MANY = 20_000_001
MEMORY_CAP_BYTES = 200_000_000
SHORTEST_FACET = b"facet normal 0 0 0\nouter loop\n" + b"vertex 0 0 0\n" * 3 + b"endloop\nendfacet\n"


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(product: Product, *command: object) -> tuple[float, float, float]:
    """Runs a command, and returns its elapsed seconds, processor seconds and peak memory in MB."""
    before = processor_seconds()
    status, seconds, peak_kb, _ = run(product.build / "tests/bench/timed", *command).stdout.split()
    if status != "0":
        raise Failure(f"{command[0]} ended with status {status}")
    return float(seconds), processor_seconds() - before, int(peak_kb) * 1024 / 1e6


def measure_speed(product: Product) -> None:
    ring = meshes.write_stl(product.scratch / "ring.stl", meshes.wavy_ring(1600, 625))
    commands: dict[str, tuple[object, ...]] = {
        "espalier-cli info": (product.build / "app/espalier-cli", "info", ring)}
    admesh = shutil.which("admesh")
    if admesh:
        commands["admesh"] = admesh, ring
        commands["admesh --exact"] = admesh, "--exact", ring
    else:
        print("\nadmesh is not installed, so its rows are left out.")
    # The programs take turns, so that a change in the machine's load affects them all alike.
    rounds = [[timed(product, *command) for command in commands.values()] for _ in range(product.repeats)]
    medians = [[median(figure) for figure in zip(*runs)] for runs in zip(*rounds)]
    table = Table("Reading a binary STL of two million triangles", "Program", [
        ("Whole process, s", ".2f"), ("Processor, s", ".2f"), ("Peak memory, MB", ".0f"),
        ("Time / Espalier's", ".1f")])
    for name, figures in zip(commands, medians):
        table.add(name, [*figures, ratio(figures[0], medians[0][0])])


def sparse(path: Path, start: bytes, size: int) -> Path:
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


def package(path: Path, pieces: list[bytes]) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("3D/3dmodel.model", "w", force_zip64=True) as model:
            for piece in pieces:
                model.write(piece)
    return path


def tower(levels: int, copies: int) -> list[bytes]:
    """Nested 3MF objects: the first is a triangle, and each later one holds copies of the one before."""
    return [b'<model><resources><object id="0"><mesh><vertices><vertex x="0" y="0" z="0"/></vertices>'
            b'<triangles><triangle v1="0" v2="0" v3="0"/></triangles></mesh></object>',
            *(b'<object id="%d"><components>%s</components></object>'
              % (level + 1, b'<component objectid="%d"/>' % level * copies) for level in range(levels)),
            b'</resources><build><item objectid="%d"/></build></model>' % levels]


def oversized_files(path: Path) -> Iterator[tuple[str, Path]]:
    yield "Over 2 GB", sparse(path, b"solid", 2_000_000_001)
    yield "Binary STL, too many triangles", sparse(path, struct.pack("<80xI", TOO_MANY), 84 + 50 * TOO_MANY)
    yield "PLY, too many triangles", sparse(path, b"ply\nelement face %d\n" % TOO_MANY, 500_000_000)
    path.write_bytes(b"v 0 0 0\n" + b"f 1 1 1\n" * TOO_MANY)
    yield "OBJ, too many triangles", path
    with path.open("wb") as file:
        file.writelines([b"solid\n", *[SHORTEST_FACET * 10_000] * (TOO_MANY // 10_000 + 1)])
    yield "ASCII STL, too many triangles", path
    triangles = b"".join(b'<triangle v1="%d" v2="%d" v3="%d"/>\n' % (i, i + 1, i + 3000)
                         for i in range(5_000_000, 5_010_000))
    yield "3MF, too many triangles", package(path, [b"<model>", *[triangles] * (TOO_MANY // 10_000 + 1)])
    yield "3MF that unpacks to 300 MB of spaces", package(path, [b"<model>", *[b" " * 1_000_000] * 300])
    yield "3MF whose components make 10¹² triangles", package(path, tower(12, 10))
    yield "3MF with components 10,000 deep", package(path, tower(10_000, 1))


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))


def measure_refusals(product: Product) -> None:
    table = Table(f"Refusing a file past a limit, within {MEMORY_CAP_BYTES // 10**6} MB", "File",
                  [("Whole process, s", ".3f")])
    for name, path in oversized_files(product.scratch / "oversized"):
        start = time.monotonic()
        done = subprocess.run([product.build / "app/espalier-cli", "support", path],
                              capture_output=True, text=True, preexec_fn=cap_memory)
        if done.returncode != 1 or "the limit of" not in done.stderr:
            raise Failure(f"{name}: status {done.returncode}: {done.stderr.strip()}")
        table.add(name, [time.monotonic() - start])


def measure(product: Product, _parts: list[Path]) -> None:
    measure_speed(product)
    measure_refusals(product)
