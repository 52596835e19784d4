// A hollow manifold: a flanged riser feeds a level header with flanged ends and three outlets.
// Millimetres. openscad --export-format binstl -o manifold.stl manifold.scad
$fn = 32;
header_height = 27;
outlets = [-15, 0, 15];

module flange(diameter, bolt_circle, bolts) {
    linear_extrude(2.5) difference() {
        circle(d = diameter, $fn = 48);
        for (i = [0.5 : bolts]) rotate(360 * i / bolts) translate([bolt_circle / 2, 0]) circle(d = 2.4, $fn = 16);
    }
}

module oval_flange() {
    linear_extrude(2) difference() {
        hull() {
            circle(d = 11);
            for (y = [-7, 7]) translate([0, y]) circle(d = 5, $fn = 20);
        }
        for (y = [-7, 7]) translate([0, y]) circle(d = 2.2, $fn = 16);
    }
}

module along_header() {
    translate([0, 0, header_height]) rotate([0, 90, 0]) children();
}

// Each outlet leaves the header sideways and bends up.
module outlet(diameter, extra) {
    path = concat([[0, 0, 0]], [for (a = [0 : 15 : 90]) [0, -9 - 8 * sin(a), 8 - 8 * cos(a)]], [[0, -17, 15 + extra]]);
    tilt = concat([90], [for (a = [0 : 15 : 90]) 90 - a], [0]);
    sides = 20;
    last = len(path) - 1;
    ring = function(i, k) i * sides + k % sides;
    translate([0, 0, header_height]) polyhedron(
        [for (i = [0 : last], k = [0 : sides - 1]) let (a = 360 * (k + 0.5) / sides)
            path[i] + diameter / 2 * [cos(a), sin(a) * cos(tilt[i]), sin(a) * sin(tilt[i])]],
        concat(
            [[for (k = [0 : sides - 1]) ring(0, k)], [for (k = [sides - 1 : -1 : 0]) ring(last, k)]],
            [for (i = [0 : last - 1], k = [0 : sides - 1]) each [
                [ring(i, k), ring(i + 1, k), ring(i + 1, k + 1)],
                [ring(i, k), ring(i + 1, k + 1), ring(i, k + 1)]]]));
}

difference() {
    union() {
        flange(23, 18, 4);
        translate([0, 0, 1]) cylinder(d = 12.5, h = header_height - 1);
        along_header() {
            cylinder(d = 16, h = 50, center = true);
            for (z = [-26.5, 24]) translate([0, 0, z]) flange(26, 21, 6);
        }
        for (x = outlets) translate([x, 0, 0]) {
            outlet(8, 0);
            translate([0, -17, header_height + 14]) oval_flange();
        }
    }
    translate([0, 0, -1]) cylinder(d = 9, h = header_height + 1);
    along_header() cylinder(d = 12.4, h = 60, center = true);
    for (x = outlets) translate([x, 0, 0]) outlet(5.4, 2);
}
