/* The colours of the picture. They differ in lightness as well as in hue, and set blue against orange, so
 * that they can be told apart with any common colour blindness. Whatever is over a limit is also striped. */
#pragma once

#include "geometry/solid.h"

#include <stdbool.h>

enum {
    RAMP_STOPS = 3,
    COLUMN_COLOURS = 12,
};

typedef struct {
    float red, green, blue;
} Colour;

/* The colours from the least value to the greatest. They grow steadily lighter or steadily darker. */
typedef struct {
    Colour stops[RAMP_STOPS];
} Ramp;

typedef struct {
    Colour sky, ground, plate, grid;
    Colour part, crease, cut, cut_support, edge, self_supporting;
    Colour paint[PAINT_COUNT];
    Ramp angle, distance, strength;
    Colour contact, lattice, support, brace, trapped, fault, weak;
    Colour columns[COLUMN_COLOURS];
} Palette;

Palette palette_for_style(bool dark);

/* Of x, y or z, in either style. */
Colour palette_axis(int axis);
