#include "render/palette.h"

static Colour hex(unsigned rgb) {
    return (Colour){(float)(rgb >> 16) / 255, (float)(rgb >> 8 & 0xff) / 255, (float)(rgb & 0xff) / 255};
}

Palette palette_for_style(bool dark) {
    return (Palette){
        .sky = hex(dark ? 0x303136 : 0xfcfcfd),
        .ground = hex(dark ? 0x1b1b1f : 0xe4e5e9),
        .plate = hex(dark ? 0x45464d : 0xf0f1f4),
        .grid = hex(dark ? 0xb4b6bf : 0x4d505a),
        .part = hex(0xbfc1c6),
        .crease = hex(0x26272c),
        .steep_overhang = hex(0xf9e35b),
        .level_overhang = hex(0xf07818),
        .contact = hex(0x16233f),
        .lattice = hex(dark ? 0x8fe0d0 : 0x1d7f72),
        .support = hex(dark ? 0x4a97f0 : 0x2f7fe0),
        .sealed = hex(0x9b1fa8),
        .fault = hex(0xe01b24),
    };
}
