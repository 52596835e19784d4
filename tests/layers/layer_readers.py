"""Reads files of layers from their formats' descriptions alone, without Espalier's code or its schema."""

import math
import re
import struct
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

Fields = dict[int, list[Any]]


@dataclass
class Stroke:
    """A polyline, or hatches as pairs of points."""
    key: int
    points: list[complex]
    direction: int | None  # None for hatches

    def segments(self) -> list[tuple[complex, complex]]:
        step = 2 if self.direction is None else 1
        return list(zip(self.points[::step], self.points[1::step]))


@dataclass
class Layer:
    z: float
    strokes: list[Stroke] = field(default_factory=list)


def paired(numbers: list[float]) -> list[complex]:
    assert len(numbers) % 2 == 0
    return [complex(x, y) for x, y in zip(numbers[::2], numbers[1::2])]


def read_cli_binary(data: bytes) -> list[Layer]:
    layers: list[Layer] = []
    at = 0
    while at < len(data):
        (command,) = struct.unpack_from("<H", data, at)
        whole_count, reals_each = {127: (0, 1), 130: (3, 2), 132: (2, 4)}[command]
        wholes = struct.unpack_from(f"<{whole_count}i", data, at + 2)
        real_count = reals_each * wholes[-1] if wholes else 1
        reals = list(struct.unpack_from(f"<{real_count}f", data, at + 2 + 4 * whole_count))
        at += 2 + 4 * (whole_count + real_count)
        if command == 127:
            layers.append(Layer(reals[0]))
        else:
            layers[-1].strokes.append(Stroke(wholes[0], paired(reals), wholes[1] if command == 130 else None))
    return layers


def read_cli_ascii(text: str) -> list[Layer]:
    lines = text.split("\n")
    assert lines[:2] == ["", "$$GEOMETRYSTART"] and lines[-2:] == ["$$GEOMETRYEND", ""]
    layers: list[Layer] = []
    for line in lines[2:-2]:
        command, parameters = line.split("/")
        words = parameters.split(",")
        whole_count = {"$$LAYER": 0, "$$POLYLINE": 3, "$$HATCHES": 2}[command]
        wholes, reals = list(map(int, words[:whole_count])), list(map(float, words[whole_count:]))
        if command == "$$LAYER":
            layers.append(Layer(reals[0]))
        else:
            assert len(reals) == wholes[-1] * (2 if whole_count == 3 else 4)
            direction = wholes[1] if command == "$$POLYLINE" else None
            layers[-1].strokes.append(Stroke(wholes[0], paired(reals), direction))
    return layers


def read_cli(data: bytes) -> tuple[list[str], list[Layer]]:
    head, geometry = data.split(b"$$HEADEREND", 1)
    header = head.decode("ascii").splitlines()
    assert header[0] == "$$HEADERSTART" and "$$VERSION/200" in header and "$$UNITS/1.0" in header
    assert ("$$BINARY" in header) != ("$$ASCII" in header)
    layers = read_cli_binary(geometry) if "$$BINARY" in header else read_cli_ascii(geometry.decode("ascii"))
    assert f"$$LAYERS/{len(layers)}" in header
    assert layers[0] == Layer(0)  # the empty zero layer
    return header, layers[1:]


def varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while data[at] & 128:
        value |= (data[at] & 127) << shift
        at, shift = at + 1, shift + 7
    return value | data[at] << shift, at + 1


def varints(data: bytes) -> list[int]:
    values, at = [], 0
    while at < len(data):
        value, at = varint(data, at)
        values.append(value)
    return values


def decode(data: bytes) -> Fields:
    """A protocol buffer's fields by number. Fixed-size ones are taken for floating point."""
    fields: Fields = defaultdict(list)
    at = 0
    while at < len(data):
        tag, at = varint(data, at)
        value: Any
        if tag & 7 in (1, 5):
            form = "<d" if tag & 7 == 1 else "<f"
            (value,), at = struct.unpack_from(form, data, at), at + struct.calcsize(form)
        else:
            assert tag & 7 in (0, 2)
            value, at = varint(data, at)
            if tag & 7 == 2:
                value, at = data[at:at + value], at + value
        fields[tag >> 3].append(value)
    assert at == len(data)
    return fields


def scalar(fields: Fields, number: int) -> Any:
    return fields[number][0] if fields[number] else 0


def message_at(data: bytes, at: int) -> Fields:
    size, at = varint(data, at)
    return decode(data[at:at + size])


def packed_points(data: bytes) -> list[complex]:
    return paired(list(struct.unpack(f"<{len(data) // 4}f", data)))


@dataclass
class Arc:
    centre: complex
    start: complex  # from the centre
    clockwise_deg: float

    def points(self) -> list[complex]:
        steps = 2 + int(abs(self.clockwise_deg) / 8)
        turns = (-math.radians(self.clockwise_deg) * step / steps for step in range(steps + 1))
        return [self.centre + self.start * complex(math.cos(turn), math.sin(turn)) for turn in turns]


@dataclass
class Ovf:
    name: str
    markings: dict[int, tuple[float, float]]  # power and speed
    layers: list[Layer] = field(default_factory=list)
    arcs: list[list[Arc]] = field(default_factory=list)  # a list for each block
    uses: dict[int, tuple[int, int]] = field(default_factory=dict)  # a marking's area and structure

    def add_block(self, block: Fields) -> None:
        key, strokes, powder_bed = scalar(block, 50), self.layers[-1].strokes, decode(block[101][0])
        assert key in self.markings and len(block[1] + block[2] + block[4]) == 1
        self.uses[key] = scalar(powder_bed, 1), scalar(powder_bed, 4)
        if block[4]:
            arcs = decode(block[4][0])
            start = complex(scalar(arcs, 2), scalar(arcs, 3))
            self.arcs.append([Arc(centre, start, scalar(arcs, 1)) for centre in packed_points(arcs[4][0])])
            strokes.extend(Stroke(key, arc.points(), 2) for arc in self.arcs[-1])
        else:
            points = packed_points(decode((block[1] + block[2])[0])[1][0])
            strokes.append(Stroke(key, points, 2 if block[1] else None))


def read_ovf(data: bytes) -> Ovf:
    assert data[:4] == bytes([0x4C, 0x56, 0x46, 0x21])
    job_table = message_at(data, struct.unpack_from("<q", data, 4)[0])
    job = message_at(data, job_table[1][0])
    markings = {entry[1][0]: decode(entry[2][0]) for entry in map(decode, job[3])}
    part_keys = [decode(entry)[1][0] for entry in job[4]]
    ovf = Ovf(decode(job[2][0])[3][0].decode(), {key: (it[1][0], it[2][0]) for key, it in markings.items()})
    for number, position in enumerate(varints(job_table[2][0])):
        table = message_at(data, struct.unpack_from("<q", data, position)[0])
        plane, positions = message_at(data, table[1][0]), varints(b"".join(table[2]))
        assert scalar(plane, 10) == number and scalar(plane, 8) == len(positions)
        ovf.layers.append(Layer(plane[4][0]))
        for block in (message_at(data, at) for at in positions):
            assert scalar(decode(block[100][0]), 3) in part_keys
            assert scalar(decode(block[100][0]), 5) == 2 ** 64 - 1  # contour_index is -1
            ovf.add_block(block)
    assert len(ovf.layers) == job[6][0]
    return ovf


def read_svg(data: bytes) -> tuple[str, dict[str, list[tuple[str, list[float]]]]]:
    """The title, and the path commands under each id."""
    root = ElementTree.fromstring(data)
    space = "{http://www.w3.org/2000/svg}"
    commands = {}
    for element in root.iterfind(".//*[@id]"):
        text = "".join(path.attrib["d"] for path in element.iter(space + "path"))
        commands[element.attrib["id"]] = [(letter, [float(word) for word in re.findall(r"[-\d.]+", rest)])
                                          for letter, rest in re.findall(r"([A-Z])([^A-Z]*)", text)]
    return root.findtext(space + "title", ""), commands
