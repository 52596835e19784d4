// A bearing bracket: a bolted foot, a ribbed web, a bored boss that reaches out to one side and a
// sensor shelf to the other. Millimetres. openscad --export-format binstl -o bracket.stl bracket.scad
$fn = 40;
axis_height = 36;

module rounded_plate(size, radius) {
    linear_extrude(size.z) offset(radius) offset(-radius) square([size.x, size.y], center = true);
}

// Extrudes an outline, drawn in x and z, evenly along y.
module across(width) {
    rotate([90, 0, 0]) linear_extrude(width, center = true) children();
}

// A cylinder on the bearing's axis.
module on_axis(from, to, diameter) {
    translate([from, 0, axis_height]) rotate([0, 90, 0]) cylinder(d = diameter, h = to - from);
}

module web() {
    rotate([90, 0, 90]) linear_extrude(5, center = true) difference() {
        hull() {
            translate([-13, 1]) square([26, 1]);
            translate([0, axis_height]) circle(d = 22);
        }
        translate([0, 14]) offset(2.5) square([5, 6], center = true);
    }
}

module foot() {
    difference() {
        translate([-4, 0, 0]) rounded_plate([24, 36, 4], 4);
        for (x = [-11, 4.6], y = [-14.2, 14.2]) translate([x, y, -1]) cylinder(d = 3.4, h = 6, $fn = 24);
        translate([-9.5, 0, -1]) rounded_plate([7, 11, 6], 2);
    }
}

module shelf() {
    difference() {
        translate([-11, 0, 22]) rounded_plate([22, 22, 2.5], 3);
        for (y = [-4, 4]) translate([-17, y, 21]) cylinder(d = 3, h = 5, $fn = 24);
    }
    for (y = [-8.5, 8.5]) translate([0, y, 0]) across(2) polygon([[-1, 23], [-11, 23], [-1, 35]]);
}

module flange() {
    translate([21, 0, axis_height]) rotate([0, 90, 0]) linear_extrude(3) difference() {
        hull() {
            circle(d = 23);
            for (y = [-14, 14]) translate([0, y]) circle(d = 8);
        }
        for (y = [-14, 14]) translate([0, y]) circle(d = 3.4, $fn = 24);
    }
}

difference() {
    union() {
        foot();
        web();
        shelf();
        flange();
        on_axis(-4, 22, 18);
        for (y = [-8.5, 8.5]) translate([0, y, 0]) across(2) polygon([[-1, 3], [-14, 3], [-1, 17]]);
        across(2.4) polygon([[1, 21], [15, 28], [1, 28]]);
        translate([10, 0, axis_height]) cylinder(d = 6, h = 12, $fn = 24);
    }
    on_axis(-5, 25, 12);
    on_axis(20, 25, 15);
    translate([10, 0, axis_height]) cylinder(d = 2.5, h = 13, $fn = 16);
}
