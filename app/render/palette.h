/* The colours of the picture. They differ in lightness as well as in hue, and set blue against
 * orange, so that they stay apart with any common colour blindness. */
#pragma once

#include <stdbool.h>

typedef struct {
    float red, green, blue;
} Colour;

typedef struct {
    Colour sky, ground, plate, grid;
    Colour part, crease, steep_overhang, level_overhang;
    Colour contact, lattice, support, sealed, fault;
} Palette;

Palette palette_for_style(bool dark);
