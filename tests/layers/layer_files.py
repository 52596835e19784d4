"""layer_files.py ESPALIER-CLI: runs `slice` and reads its files back. It speaks TAP."""

import json
import math
import os
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path
from typing import Any

from layer_readers import Layer, Stroke, read_cli, read_ovf, read_svg

PROGRAM = Path(sys.argv[1]).resolve()
PART = 'a, "b" <&\n\uffff.stl'
OPTIONS = [PART, "--effort", "quick", "--set", "lift=1.5", "--set", "layer_height=0.1"]
MODEL = {"layered_model": 1, "height": 0.3, "outline": {"shape": "circle", "diameter": 8},
         "hole": {"shape": "circle", "diameter": 1},
         "pattern": {"type": "triangular", "pitch": 1.4, "margin": 1}}


def espalier(*arguments: str, status: int = 0) -> subprocess.CompletedProcess[bytes]:
    done = subprocess.run([PROGRAM, *arguments], capture_output=True)
    assert done.returncode == status, (arguments, done.returncode, done.stderr)
    return done


def sliced(name: str, *arguments: str) -> bytes:
    """Makes the file only if no earlier test has."""
    if not Path(name).exists():
        espalier("slice", *arguments, "-o", name, "--report", name + ".json")
    return Path(name).read_bytes()


def report_of(name: str) -> Any:
    return json.loads(Path(name + ".json").read_text())


def write_pyramid(name: str, height: float) -> None:
    """The shape is 4 mm wide and stands on its point, so that tips meet it on a slope."""
    rim = [(-2, -2, height), (2, -2, height), (2, 2, height), (-2, 2, height)]
    faces = [(rim[0], rim[1], rim[2]), (rim[0], rim[2], rim[3])]
    faces += [((0, 0, 0), rim[(k + 1) % 4], rim[k]) for k in range(4)]
    corners = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in face) for face in faces)
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{three}endloop\nendfacet\n" for three in corners)
    Path(name).write_text(f"solid\n{facets}endsolid\n")


def cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def area(stroke: Stroke) -> float:
    return sum(cross(start, end) for start, end in stroke.segments()) / 2


def loops(layer: Layer) -> list[Stroke]:
    return [stroke for stroke in layer.strokes if stroke.direction in (0, 1)]


def lengths(layers: list[Layer]) -> tuple[float, float]:
    """The lengths that are scanned and jumped."""
    scanned = jumped = 0.0
    for layer in layers:
        segments = [segment for stroke in layer.strokes for segment in stroke.segments()]
        scanned += sum(abs(end - start) for start, end in segments)
        jumped += sum(abs(after[0] - before[1]) for before, after in zip(segments, segments[1:]))
    return scanned, jumped


def hatch_points(layer: Layer) -> list[complex]:
    return [point for stroke in layer.strokes if stroke.direction is None for point in stroke.points]


def assert_same_points(points: list[complex], others: list[complex]) -> None:
    assert len(points) == len(others) and all(abs(a - b) < 1e-4 for a, b in zip(points, others))


def assert_report_fits(name: str, layers: list[Layer]) -> None:
    report, (scanned, jumped) = report_of(name), lengths(layers)
    assert [round(10 * layer.z, 3) for layer in layers] == list(range(1, report["layers"] + 1))
    assert math.isclose(scanned, report["scan_mm"], rel_tol=0.005), (scanned, report["scan_mm"])
    assert math.isclose(jumped, report["jump_mm"], rel_tol=0.001), (jumped, report["jump_mm"])


def test_cli_is_binary_and_fits_the_report() -> None:
    header, layers = read_cli(sliced("part.cli", *OPTIONS))
    assert "$$BINARY" in header and "$$LABEL/2,supports" in header
    assert_report_fits("part.cli", layers)
    strokes = [stroke for layer in layers for stroke in layer.strokes]
    assert {stroke.key for stroke in strokes} == {1, 2, 3, 4}
    for stroke in strokes:
        if stroke.direction in (0, 1):
            assert stroke.points[0] == stroke.points[-1] and (area(stroke) > 0) == (stroke.direction == 1)


def test_ascii_cli_holds_the_same_paths() -> None:
    header, layers = read_cli(sliced("ascii.cli", *OPTIONS, "--ascii"))
    assert "$$ASCII" in header
    for layer, binary in zip(layers, read_cli(sliced("part.cli", *OPTIONS))[1], strict=True):
        for stroke, other in zip(layer.strokes, binary.strokes, strict=True):
            assert (stroke.key, stroke.direction) == (other.key, other.direction)
            assert_same_points(stroke.points, other.points)


def test_hatches_stay_inside_their_contours() -> None:
    checked = 0
    for layer in read_cli(sliced("part.cli", *OPTIONS))[1][::2]:
        for hatches in (stroke for stroke in layer.strokes if stroke.direction is None):
            sides = [side for loop in loops(layer) if loop.key == hatches.key for side in loop.segments()]
            for point in hatches.points[::3]:
                crossed = [(a, b) for a, b in sides if (a.imag <= point.imag) != (b.imag <= point.imag)]
                assert sum((cross(b - a, point - a) > 0) == (b.imag > a.imag) for a, b in crossed) % 2 == 1
                checked += 1
    assert checked > 100


def test_the_files_areas_add_up_to_the_volume() -> None:
    fine = [*OPTIONS, "--set", "layer_height=0.05"]
    outlines = ["spot_compensation=0", "extra_contours=0", "hatch_distance=2", "curve_tolerance=0.0005"]
    layers = read_cli(sliced("outlines.cli", *fine, *(f"--set={setting}" for setting in outlines)))[1]
    volume = 16 / 3 + report_of("outlines.cli")["supports"]["volume_mm3"]
    summed = 0.05 * sum(area(loop) for layer in layers for loop in loops(layer))
    assert math.isclose(summed, volume, rel_tol=0.01), (summed, volume)
    assert math.isclose(report_of("outlines.cli")["volume_mm3"], volume, rel_tol=0.01)


def test_ovf_has_arcs_and_a_set_of_parameters_for_supports() -> None:
    ovf = read_ovf(sliced("part.ovf", *OPTIONS, "--set", "support_hatch_power=77"))
    assert ovf.name == PART and ovf.arcs
    assert_report_fits("part.ovf", ovf.layers)
    assert {use: ovf.markings[key] for key, use in ovf.uses.items()} == {
        (0, 0): (135, 850), (1, 0): (120, 650), (2, 0): (100, 450),
        (0, 1): (77, 850), (1, 1): (120, 650), (2, 1): (100, 450)}
    for layer, flattened in zip(ovf.layers, read_cli(sliced("part.cli", *OPTIONS))[1], strict=True):
        assert_same_points(hatch_points(layer), hatch_points(flattened))


def test_ovf_lines_holds_the_paths_of_cli() -> None:
    ovf = read_ovf(sliced("lines.ovf", *OPTIONS, "--format", "ovf-lines"))
    assert not ovf.arcs
    for layer, flattened in zip(ovf.layers, read_cli(sliced("part.cli", *OPTIONS))[1], strict=True):
        for stroke, other in zip(layer.strokes, flattened.strokes, strict=True):
            assert_same_points(stroke.points, other.points)


def test_no_mark_is_shorter_than_the_tolerance() -> None:
    for tolerance in (0.005, 0.03):
        layers = read_cli(sliced(f"{tolerance}.cli", *OPTIONS, "--set", f"curve_tolerance={tolerance}"))[1]
        marks = [abs(b - a) for layer in layers for stroke in layer.strokes for a, b in stroke.segments()]
        assert min(marks) > 0.999 * tolerance


def test_a_models_channels_share_blocks_of_circles() -> None:
    ovf = read_ovf(sliced("model.ovf", "model.json"))
    circles = [arc for block in ovf.arcs for arc in block if abs(abs(arc.start) - 0.565) < 1e-6]
    assert len(ovf.layers) == 10 and len(circles) == 10 * report_of("model.ovf")["channels"] == 190
    assert {arc.clockwise_deg for arc in circles} == {360} and len(ovf.arcs) <= 10 * 6
    assert math.isclose(report_of("model.ovf")["volume_mm3"], 0.3 * math.pi * (16 - 19 / 4), rel_tol=1e-5)


def test_svg_draws_one_layer() -> None:
    title, commands = read_svg(sliced("part.svg", *OPTIONS, "--layer", "12"))
    layers = read_cli(sliced("part.cli", *OPTIONS))[1]
    assert title == f'a, "b" <&\ufffd\ufffd.stl, layer 12 of {len(layers)}'
    assert report_of("part.svg") == report_of("part.cli")
    drawn = [complex(*numbers) for _, numbers in commands["supports-hatches"]]
    assert_same_points(drawn, hatch_points(layers[11]))
    half_axes = [numbers[:2] for letter, numbers in commands["supports"] if letter == "A"]
    assert any(a > 0.3 and b == 0.25 for a, b in half_axes) and commands["jumps"] and "part" not in commands


def test_slivers_of_supports_are_not_thin_features_of_the_part() -> None:
    sliced("part.cli", *OPTIONS)
    report = report_of("part.cli")
    assert report["part_thin_features"] == 0 and report["support_thin_features"] > 0


def test_a_part_that_falls_between_two_cuts_is_refused() -> None:
    write_pyramid("foil.stl", 0.01)
    said = espalier("slice", "foil.stl", "-o", "foil.cli", "--set", "layer_height=0.1", status=1).stderr
    assert b"no layer would hold any of it" in said and not Path("foil.cli").exists()


def test_a_project_gives_the_same_file() -> None:
    espalier("slice", *OPTIONS, "-o", "first.svg", "--project-out", "project.3mf")
    assert sliced("project.cli", "project.3mf", "--threads", "1") == sliced("part.cli", *OPTIONS)


def test_refusals_name_the_cause_and_keep_the_old_file() -> None:
    Path("old.cli").write_text("old")
    Path("flat.json").write_text(json.dumps(MODEL | {"guide": {"type": "helix", "radius": 2, "pitch": 1}}))
    for arguments, status, cause in [
        ("model.json", 2, "Name the output with -o"),
        ("model.json -o out.stl", 2, "none of .cli, .ovf and .svg"),
        ("model.json -o old.cli --format ovf", 2, "does not go with the name"),
        ("model.json -o old.cli --format gcode", 2, "must be cli, cli-ascii, ovf, ovf-lines or svg"),
        ("model.json -o out.ovf --ascii", 2, "--ascii is for Common Layer Interface"),
        ("model.json -o old.cli --units in", 2, "is a layered model"),
        ("model.json -o old.cli --layer 2", 2, "--layer is for SVG"),
        ("model.json -o out.svg --layer 11", 2, "the build has 10 layers"),
        ("model.json -o model.json --format svg", 2, "never overwritten"),
        ("model.json -o /dev/stdout --format ovf", 1, "to a pipe"),
        ("model.json -o /dev/full", 1, "No space left"),
        ("flat.json -o old.cli", 1, "too flat"),
    ]:
        assert cause in espalier("slice", *arguments.split(), status=status).stderr.decode(), arguments
    assert Path("old.cli").read_text() == "old" and not list(Path().glob("out.*"))
    assert len(read_cli(espalier("slice", "model.json", "-o", "/dev/stdout").stdout)[1]) == 10


def main() -> int:
    tests = {name: test for name, test in globals().items() if name.startswith("test_")}
    print(f"1..{len(tests)}")
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        write_pyramid(PART, 1)
        Path("model.json").write_text(json.dumps(MODEL))
        for number, (name, test) in enumerate(tests.items(), 1):
            try:
                test()
                print(f"ok {number} {name}")
            except Exception:
                failures += 1
                traceback.print_exc()
                print(f"not ok {number} {name}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
