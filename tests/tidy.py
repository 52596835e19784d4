"""Runs clang-tidy on C and C++ files, and is quiet unless it finds something.

Its pattern checks spend most of their time in GLib's and GTK's headers, so they see several files at
once, joined into one. The static analyzer and the compiler's warnings see each file alone, and so do the
pattern checks if a joined file fails.
"""

import functools
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MOST_JOINED = 16
# Steps for each function, when there are many files. With few, the analyzer has its usual 225,000.
FEW_FILES = 50
BRIEF_ANALYSIS = ("-Xclang", "-analyzer-config", "-Xclang", "max-nodes=30000")
PATTERN_GROUPS = ("bugprone", "cert", "misc", "performance", "portability", "readability")
# These look at a file's own #include lines.
INCLUDE_CHECKS = ("bugprone-suspicious-include", "readability-duplicate-include")
ALONE = ",".join([f"-{group}-*" for group in PATTERN_GROUPS] + list(INCLUDE_CHECKS))
JOINED = ",".join(["-clang-analyzer-*"] + [f"-{check}" for check in INCLUDE_CHECKS])
DECLARATION = re.compile(
    r"^#define (\w+)|^\} (\w+)|^typedef .*?\b(\w+)(?:;|\)\()|^\w[\w *]*?(\w+)(?:\(| =|\[|;)"
    r"|^ {4}([A-Z][A-Z_0-9]+)(?: =|,|$)", re.MULTILINE)


@dataclass
class Group:
    flags: list[str]
    files: list[Path]
    names: dict[str, Path]


@functools.cache
def declared_names(file: Path) -> dict[str, Path]:
    """Each name that the file or the project's headers declare for it, with the file that does."""
    text = re.sub(r"G_GNUC_\w+\(.*?\)\s*", "", file.read_text(encoding="utf-8"))
    names = {"".join(match): file for match in DECLARATION.findall(text)}
    names = {name: file for name in names if not re.match(r"G_|DEFINE_|DECLARE_|ADW_|main$", name)}
    for header in re.findall(r'^#include "(.*)"', text, re.MULTILINE):
        folders = (file.parent, ROOT / "src", ROOT / "app", ROOT / "tests", ROOT / "tests/window")
        found = next((folder / header for folder in folders if (folder / header).exists()), None)
        names.update(declared_names(found.resolve()) if found else {})
    return names


def compile_flags(build: Path) -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(entry["command"])
        kept = [word for word in words if re.match(r"-(I|D|std=|pthread|isystem)", word)]
        flags[(build / entry["file"]).resolve()] = [word for word in kept if not word.endswith(".p")]
    return flags


def uses_gtk(flags: list[str]) -> bool:
    return any("gtk-4" in flag for flag in flags)


def join(files: list[Path], flags: dict[Path, list[str]]) -> list[Group]:
    groups: list[Group] = []
    for file in files:
        names, own = declared_names(file), flags.get(file, [])
        # A feature macro comes too late after another file's headers.
        for group in [] if "_GNU_SOURCE" in names else groups:
            if (uses_gtk(group.flags) == uses_gtk(own) and len(group.files) < MOST_JOINED
                    and all(group.names.get(name, origin) == origin for name, origin in names.items())):
                group.files.append(file)
                group.flags += [flag for flag in own if flag not in group.flags]
                group.names.update(names)
                break
        else:
            groups.append(Group(list(own), [file], dict(names)))
    return groups


def tidy(build: Path, checks: str, file: Path, flags: Sequence[str] = (), extra: Sequence[str] = ()) -> str:
    """What it found; nothing if it passed."""
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", f"--checks={checks}"]
    command += [f"--extra-arg={word}" for word in ("-Wno-unknown-warning-option", *extra)] + [str(file)]
    command += ["--", *flags] if flags else ["-p", str(build)]
    result = subprocess.run(command, cwd=build, capture_output=True, text=True, check=False)
    return f"{result.stdout}{result.stderr}clang-tidy failed on {file}\n" if result.returncode else ""


def tidy_joined(build: Path, number: int, group: Group) -> str:
    if len(group.files) > 1:
        joined = build / f"joined-{os.getpid()}-{number}.c"
        joined.write_text("".join(f'#define main main_{index}\n#include "{file}"\n#undef main\n'
                                  for index, file in enumerate(group.files)), encoding="utf-8")
        findings = tidy(build, JOINED, joined, group.flags)
        joined.unlink()
        if not findings:
            return ""
    return "".join(tidy(build, JOINED, file) for file in group.files)


def main() -> int:
    build, *files = (Path(argument).resolve() for argument in sys.argv[1:])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        depth = BRIEF_ANALYSIS if len(files) > FEW_FILES else ()
        c_files = [file for file in files if file.suffix == ".c"]
        runs = [pool.submit(tidy, build, "", file, (), depth) for file in files if file not in c_files]
        groups = join(c_files, compile_flags(build))
        runs += [pool.submit(tidy_joined, build, number, group) for number, group in enumerate(groups)]
        runs += [pool.submit(tidy, build, ALONE, file, (), depth) for file in c_files]
        findings = "".join(run.result() for run in runs)
    print(findings, end="")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
