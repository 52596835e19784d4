"""What a full plate of copies costs, beside one of them."""

from pathlib import Path

from product import Failure, Product, run
from tables import Table

COPIES = 20


def seconds_and_peak_mb(product: Product, *arguments: object) -> tuple[float, float]:
    """Writes no meshes, since those grow with the number of copies whatever the search does."""
    done = run(product.build / "tests/bench/timed", product.build / "app/espalier-cli", "support", *arguments,
               "--set", "plate_width=0", "--set", "plate_depth=0", "--threads", product.threads,
               "--report", product.scratch / "report.json")
    status, seconds, peak_kb, _ = done.stdout.split()
    if status != "0":
        raise Failure(f"{arguments[0]} ended with status {status}: {done.stderr.strip()}")
    return float(seconds), int(peak_kb) * 1024 / 1e6


def measure(product: Product, parts: list[Path]) -> None:
    table = Table(f"{COPIES} copies on a plate", "Part",
                  [("Time / one", ".2f"), ("Peak memory / one", ".2f")])
    for part in parts:
        one = min(seconds_and_peak_mb(product, part) for _ in range(product.repeats))
        copies = [part] * COPIES
        many = min(seconds_and_peak_mb(product, *copies, "--arrange") for _ in range(product.repeats))
        table.add(part.stem, [many[0] / one[0], many[1] / one[1]])
    table.add_means()
