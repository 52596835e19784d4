"""Checks that includes in src/ point one way, and prints the outcome as TAP. See docs/architecture.md."""

import re
import sys
import tempfile
from pathlib import Path

# Each folder may include only itself and those before it.
FOLDERS = ("base", "geometry", "model", "analysis", "generate", "pipeline", "layers", "io")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.*)[">]', re.MULTILINE)


def faults_in(source: Path) -> list[str]:
    faults = []
    for file in sorted(source.rglob("*.[ch]")):
        name = file.relative_to(source)
        if name.parts[0] not in FOLDERS:
            faults.append(f"{name} is in none of the engine's folders")
            continue
        allowed = FOLDERS[:FOLDERS.index(name.parts[0]) + 1]
        for header in INCLUDE.findall(file.read_text(encoding="utf-8")):
            parts = Path(header).parts
            is_ours = parts[0] in FOLDERS or (source.parent / "app" / header).exists()
            if ".." in parts or (is_ours and parts[0] not in allowed):
                faults.append(f"{name} includes {header}")
    return faults


def finds_planted_faults() -> bool:
    files = {
        "src/analysis/up.c": '#include "generate/forest.h"\n',
        "src/base/round_about.c": '#include "../io/zip.h"\n',
        "src/io/into_app.c": '#include "render/scene.h"\n',
        "src/model/down.c": '#include "base/vec.h"\n#include <glib/gi18n.h>\n',
        "src/stray/stray.c": "",
        "app/render/scene.h": "",
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            file = Path(folder, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8")
        found = [fault.split()[0] for fault in faults_in(Path(folder, "src"))]
    return found == ["analysis/up.c", "base/round_about.c", "io/into_app.c", "stray/stray.c"]


def main() -> int:
    faults = faults_in(Path(__file__).resolve().parents[1] / "src")
    outcomes = {"/layering/planted-faults": finds_planted_faults(), "/layering/engine": not faults}
    print(f"1..{len(outcomes)}")
    for fault in faults:
        print(f"# {fault}")
    for number, (name, passed) in enumerate(outcomes.items(), 1):
        print(f"{'ok' if passed else 'not ok'} {number} {name}")
    return 0 if all(outcomes.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
