"""Checks Flatpak manifests, desktop files and AppStream data, without a network: lint.py FILE..."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PERMISSIONS = {"--device=dri", "--share=ipc", "--socket=fallback-x11", "--socket=wayland"}

# By the names that the build asks for. Any other library needs a module of its name, with or without "lib".
IN_RUNTIME = {"epoxy", "expat", "gio-2.0", "glib-2.0", "gtk4", "libadwaita-1", "libarchive", "libpng", "m",
              "threads", "zlib"}
MODULE_OF = {"TKDESTEP": "opencascade", "TKernel": "opencascade"}


def needed_libraries() -> set[str]:
    builds = [path for folder in ("app", "src") for path in (ROOT / folder).rglob("meson.build")]
    return {name for path in [ROOT / "meson.build", *builds]
            for name in re.findall(r"\b(?:dependency|find_library)\(\s*'([^']+)'", path.read_text())}


def manifest_faults(manifest: dict[str, Any], folder: Path) -> Iterator[str]:
    """What flatpak-builder itself would accept."""
    for permission in sorted(set(manifest["finish-args"]) - PERMISSIONS):
        yield f"{permission} widens the sandbox"
    for module in manifest["modules"]:
        for source in module["sources"]:
            if source["type"] == "dir":
                if not (folder / source["path"] / "meson.build").exists():
                    yield f"{module['name']} has no meson.build in {source['path']}"
            elif source["type"] != "git" or "tag" not in source:
                yield f"{module['name']} is not pinned to a git tag"
    modules = {module["name"] for module in manifest["modules"]}
    for library in sorted(needed_libraries() - IN_RUNTIME):
        if MODULE_OF.get(library, library.removeprefix("lib").rstrip("0123456789")) not in modules:
            yield f"the build needs {library}, which is neither in the runtime nor a module"


def faults(path: Path) -> list[str]:
    command = {".yml": ["flatpak-builder", "--show-manifest"],
               ".desktop": ["desktop-file-validate"],
               ".xml": ["appstreamcli", "validate", "--no-net"]}[path.suffix]
    # Without fatal warnings, flatpak-builder passes unknown keys.
    done = subprocess.run([*command, path], capture_output=True, text=True,
                          env=os.environ | {"G_DEBUG": "fatal-warnings"})
    if done.returncode:
        return [f"{command[0]} failed\n{done.stdout}{done.stderr}"]
    return list(manifest_faults(json.loads(done.stdout), path.parent)) if path.suffix == ".yml" else []


def main() -> int:
    findings = [f"{name}: {fault}" for name in sys.argv[1:] for fault in faults(Path(name))]
    for finding in findings:
        print(finding)
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
