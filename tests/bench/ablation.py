"""Measures what each search saves, by switching it off and giving its time to the others."""

import math
from pathlib import Path

from product import Product, Result
from tables import Table, mean, ratio

SWITCHES = ("thin_contacts", "use_lattice", "refine", "slide_tips")
SLIDERS = ("seed=9", "population=100", "stall_limit=20", "mutation_probability=0", "crossover_probability=0",
           "cell_size=3", "local_search=true", "optimize_pattern=true")
LEAST_WORK, MOST_WORK = 0.01, 100.0
MOST_TRIES = 6
TIME_TOLERANCE = 0.05


def next_work(tries: dict[float, Result], seconds: float) -> float:
    """Guesses the value of `work` that takes this long, assuming that time is linear in it."""
    shorter = [work for work, result in tries.items() if result.seconds < seconds]
    longer = [work for work, result in tries.items() if result.seconds >= seconds]
    if shorter and longer:
        low, high = max(shorter), min(longer)
        share = (seconds - tries[low].seconds) / (tries[high].seconds - tries[low].seconds)
        return low + share * (high - low)
    # Much of a run's time does not depend on work, so step well past the plain proportion.
    work = max(shorter) if shorter else min(longer)
    return min(max(work * math.pow(seconds / tries[work].seconds, 2.5), LEAST_WORK), MOST_WORK)


def at_equal_time(product: Product, part: Path, switch: str, seconds: float) -> tuple[float, Result]:
    """With the switch off, finds the `work` whose run is nearest to the time. Returns it and its result."""
    def miss(work: float) -> float:
        return abs(math.log(tries[work].seconds / seconds))

    tries: dict[float, Result] = {}
    work = 1.0
    while work not in tries and len(tries) < MOST_TRIES:
        tries[work] = product.support(part, "--set", f"{switch}=false", "--set", f"work={work}")
        if miss(work) < TIME_TOLERANCE:
            break
        work = round(next_work(tries, seconds), 3)
    nearest = min(tries, key=miss)
    return nearest, tries[nearest]


def measure(product: Product, parts: list[Path]) -> None:
    volumes = Table("Volume with one part of the search off, at equal time, over the full run's", "Part",
                    [(f"`{switch}`", ".3f") for switch in SWITCHES])
    times: dict[str, list[float]] = {switch: [] for switch in SWITCHES}
    works: dict[str, list[float]] = {switch: [] for switch in SWITCHES}
    for part in parts:
        full = product.support(part)
        row = []
        for switch in SWITCHES:
            work, result = at_equal_time(product, part, switch, full.seconds)
            row.append(ratio(result.volume_mm3, full.volume_mm3))
            times[switch].append(result.seconds / full.seconds)
            works[switch].append(work)
        volumes.add(part.stem, row)
    volumes.add_means()

    table = Table("How equal those times were", "Switched off",
                  [("Mean `work`", ".2f"), ("Mean time / full", ".2f"), ("Least", ".2f"), ("Most", ".2f")])
    for switch, shares in times.items():
        table.add(f"`{switch}`", [mean(works[switch]), mean(shares), min(shares), max(shares)])


def measure_sliders(product: Product, parts: list[Path]) -> None:
    table = Table("Volume with one setting changed, over the default's", "Part",
                  [(f"`{change}`", ".3f") for change in SLIDERS])
    for part in parts:
        default = product.support_once(part).volume_mm3
        table.add(part.stem, [ratio(product.support_once(part, "--set", change).volume_mm3, default)
                              for change in SLIDERS])
    table.add_means()
