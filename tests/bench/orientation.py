"""Measures what the search for an orientation saves, and what it costs."""

import json
import resource
from pathlib import Path

from product import Failure, Product, run
from tables import Table, ratio


def cpu_seconds(product: Product, *arguments: object) -> float:
    def so_far() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = so_far()
    run(product.build / "app/espalier-cli", *arguments, "--threads", product.threads)
    return so_far() - before


def measure(product: Product, parts: list[Path]) -> None:
    """Uses seed 1 only, since one search already makes several runs."""
    table = Table("The best orientation", "Part", [
        ("As given, mm³", ".0f"), ("Chosen, mm³", ".0f"), ("Chosen / given", ".2f"),
        ("Contacts / given", ".2f"), ("Height / given", ".2f"), ("Search / normal run", ".1f")])
    report = product.scratch / "report.json"
    for part in parts:
        normal_seconds = cpu_seconds(product, "support", part, "--report", report)
        plain_mm3 = json.loads(report.read_text())["volume_mm3"]
        search_seconds = cpu_seconds(product, "orient", part, "--report", report)
        candidates = json.loads(report.read_text())["candidates"]
        chosen, given = candidates[0], next(it for it in candidates if it["origin"] == "given")
        # A heavier pose rightly wins over one whose supports do not hold or come off.
        if chosen["volume_mm3"] > plain_mm3 and given["holds"] and given["comes_off"]:
            raise Failure(f"{part.name} needs more support in the chosen pose than as given")
        shares = [ratio(chosen[key], given[key]) for key in ("volume_mm3", "contacts_on_part", "height_mm")]
        table.add(part.stem, [plain_mm3, chosen["volume_mm3"], *shares, search_seconds / normal_seconds])
    table.add_means()
