"""Runs Espalier's programs and collects what they measure."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median


class Failure(Exception):
    """Something could not be measured."""


def run(*command: object, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise Failure(f"{words[0]} ended with status {done.returncode}: {done.stderr.strip()[-400:]}")
    return done


@dataclass(frozen=True)
class Result:
    volume_mm3: float
    seconds: float
    peak_mb: float
    processor_seconds: float


@dataclass(frozen=True)
class StageTimes:
    total: float
    preview: float
    draft: float
    stages: dict[str, float]


@dataclass
class Product:
    build: Path
    scratch: Path
    threads: int
    repeats: int
    unverified_runs: int = 0
    program: Path | None = None  # another espalier-cli to measure in place of the build's

    def support_once(self, part: Path, *options: object) -> Result:
        """Measures one whole process, including writing the part, the supports and the report."""
        report, placed, supports = (self.scratch / name for name in ("report.json", "placed.stl", "out.stl"))
        for output in report, placed, supports:
            output.unlink(missing_ok=True)
        done = run(self.build / "tests/bench/timed", self.program or self.build / "app/espalier-cli",
                   "support", part, "--threads", self.threads, "--report", report, "--part-out", placed,
                   "--supports-out", supports, *options)
        status, seconds, peak_kb, busy = done.stdout.split()
        if status not in ("0", "3"):
            raise Failure(f"{part.name} ended with status {status}: {done.stderr.strip()}")
        if status == "3":
            self.unverified_runs += 1
            print("Not verified:", part.name, *options, file=sys.stderr)
        return Result(json.loads(report.read_text())["volume_mm3"], float(seconds), int(peak_kb) * 1024 / 1e6,
                      float(busy))

    def support(self, part: Path, *options: object) -> Result:
        """Runs seeds 1, 2, ..., and returns the mean volume, the median time and the highest peak memory."""
        results = [self.support_once(part, "--seed", seed + 1, *options) for seed in range(self.repeats)]
        return Result(fmean(result.volume_mm3 for result in results),
                      median(result.seconds for result in results),
                      max(result.peak_mb for result in results),
                      median(result.processor_seconds for result in results))

    def placed(self, part: Path) -> Path:
        """Writes the placed part as a binary STL, whatever its format. The next run overwrites the file."""
        self.support_once(part, "--effort", "quick")
        return self.scratch / "placed.stl"

    def stage_times(self, part: Path) -> StageTimes:
        """Returns the stage times of the run with the median total."""
        command = self.build / "tests/bench/stage-times", part, self.threads
        runs = [StageTimes(**json.loads(run(*command).stdout)) for _ in range(self.repeats)]
        return sorted(runs, key=lambda times: times.total)[len(runs) // 2]
