"""Counts the test cases in Meson's logs and prints the closing line of `./dev test`."""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path


def count_program(result: str, output: str) -> Counter[str]:
    """One for each TAP case. A crash, a leak or a time-out fails even if no case says so."""
    counts: Counter[str] = Counter()
    for line in output.splitlines():
        if line.startswith("not ok"):
            counts["failed"] += 1
        elif line.startswith("ok "):
            counts["skipped" if "# SKIP" in line else "passed"] += 1
    if result not in ("OK", "SKIP"):
        counts["failed"] = max(counts["failed"], 1)
    elif not counts:
        counts["passed" if result == "OK" else "skipped"] = 1
    return counts


def count_run(folder: Path, status: int) -> Counter[str]:
    """A run that failed to build, or that ran nothing, counts as one failure."""
    log = folder / "meson-logs/testlog.json"
    counts: Counter[str] = Counter()
    for line in log.read_bytes().splitlines() if log.exists() else []:
        program = json.loads(line)
        output = program.get("stdout") or ""
        counts += count_program(program["result"], output)
        for case in output.splitlines():
            if case.startswith("ok ") and "# SKIP" in case:
                print("Skipped", case.split(maxsplit=2)[2].replace(" # SKIP", ":"))
    if not counts["failed"] and (status or not counts):
        print(f"{folder.name}: the build or the run failed, or there were no tests")
        counts["failed"] = 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", nargs=2, action="append", required=True, metavar=("FOLDER", "STATUS"))
    parser.add_argument("--failed", type=int, default=0, help="failures from outside these runs")
    arguments = parser.parse_args()
    counts = Counter(failed=arguments.failed)
    for folder, status in arguments.run:
        counts += count_run(Path(folder), int(status))
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"{counts['passed']} passed, {counts['failed']} failed{skipped}")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
