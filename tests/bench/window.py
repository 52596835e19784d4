"""Measures how long the window's main loop is blocked while a large part runs, and what a frame costs."""

import json
import shutil
from pathlib import Path

import meshes
from product import Failure, Product, run
from tables import Table

MOST_HELD_MS = 100
FOLDERS = ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME")


def watch(product: Product, part: Path) -> dict[str, int]:
    settings = [f"{folder}={product.scratch / folder}" for folder in FOLDERS]
    settings += ["GDK_BACKEND=x11", "GSETTINGS_BACKEND=memory", "GSK_RENDERER=cairo", "GTK_A11Y=none"]
    done = run("xvfb-run", "-a", "-s", "-screen 0 1280x800x24 -nolisten tcp", "env", *settings,
               product.build / "tests/bench/main-loop", part)
    figures: dict[str, int] = json.loads(done.stdout)
    return figures


def measure(product: Product, parts: list[Path]) -> None:
    if not shutil.which("xvfb-run"):
        print("\nxvfb-run is not installed, so the window is not measured.")
        return
    ring = meshes.write_stl(product.scratch / "ring.stl", meshes.wavy_ring(1600, 625))
    watched = {parts[0].stem: watch(product, parts[0]), "Two million triangles": watch(product, ring)}

    table = Table("The main loop's longest hold, apart from drawing", "Part", [
        ("Opening and running, ms", "d"), ("Of processor time", "d"), ("Running again, ms", "d"),
        ("Of processor time", "d")])
    for name, figures in watched.items():
        table.add(name, [figures[key] for key in ("open_ms", "open_cpu_ms", "rerun_ms", "rerun_cpu_ms")])
    table = Table("A frame", "Part", [
        ("At rest, ms", "d"), ("Triangles", "d"), ("In a drag, ms", "d"), ("Triangles", "d")])
    for name, figures in watched.items():
        table.add(name, [figures[f"{at}_{key}"] for at in ("still", "drag") for key in ("ms", "triangles")])

    held_ms = max(figures[key] for figures in watched.values() for key in ("open_ms", "rerun_ms"))
    if held_ms > MOST_HELD_MS:
        raise Failure(f"the main loop was held for {held_ms} ms, over the limit of {MOST_HELD_MS}")
