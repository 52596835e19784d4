// A mixed-flow impeller: seven swept, twisted blades on a keyed hub, standing on its shaft.
// Millimetres. openscad --export-format binstl -o impeller.stl impeller.scad
$fn = 48;
blades = 7;
spans = 8;
chords = 12;
thickness = 1.3;

// The middle surface of a blade: `span` runs from root to tip and `chord` from below to above, 0 to 1.
function camber(span, chord) = let (
    radius = 4.5 + span * (21 - 4 * chord),
    turn = 64 * chord - 14 * chord * chord + 20 * span * span,
    height = 15 + 5 * span + (14 - 6 * span) * (0.55 * chord + 0.45 * chord * chord)
) [radius * cos(turn), radius * sin(turn), height];

function normal(span, chord) = let (
    n = cross(camber(span + 0.01, chord) - camber(span, chord), camber(span, chord + 0.01) - camber(span, chord))
) n / norm(n);

// A section runs up one side of the blade and back down the other.
function section(span) = [
    for (side = [1, -1], k = [0 : chords]) let (chord = side > 0 ? k / chords : 1 - k / chords)
        camber(span, chord) + side * thickness / 2 * (0.6 + 0.4 * sin(180 * chord)) * normal(span, chord)
];

module blade() {
    around = 2 * (chords + 1);
    at = function(i, k) i * around + k % around;
    quad = function(a, b, c, d) [[a, b, c], [a, c, d]];
    polyhedron([for (i = [0 : spans]) each section(i / spans)], [
        for (i = [0 : spans - 1], k = [0 : around - 1])
            each quad(at(i, k), at(i, k + 1), at(i + 1, k + 1), at(i + 1, k)),
        for (k = [0 : chords - 1]) each concat(
            quad(at(0, k + 1), at(0, k), at(0, around - 1 - k), at(0, around - 2 - k)),
            quad(at(spans, k), at(spans, k + 1), at(spans, around - 2 - k), at(spans, around - 1 - k)))
    ]);
}

module hub() {
    rotate_extrude() polygon(concat(
        [[0, 0], [4.5, 0], [4.5, 7], [9.5, 9], [9.5, 12]],
        [for (t = [0.125 : 0.125 : 1]) [5.8 + 3.7 * (1 - t) * (1 - t), 12 + 21 * t]],
        [for (a = [15 : 15 : 75]) [5.8 * cos(a), 33 + 6 * sin(a)]],
        [[0, 39]]));
}

difference() {
    union() {
        hub();
        for (i = [1 : blades]) rotate(360 * i / blades) blade();
    }
    translate([0, 0, -1]) linear_extrude(41) {
        circle(d = 5, $fn = 32);
        translate([0, -0.8]) square([3.3, 1.6]);
    }
}
