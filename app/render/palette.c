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
        .cut = hex(0x7d8899),
        .cut_support = hex(0x1d56a3),
        .edge = hex(0x8a3a00),
        .paint = {[PAINT_NONE] = hex(0xbfc1c6),
                  [PAINT_SUPPORT] = hex(0x009e73),
                  [PAINT_NO_SUPPORT] = hex(0xb8538f),
                  [PAINT_NO_FEET] = hex(0x7cc8f2),
                  [PAINT_MACHINED] = hex(0x5a5f73)},
        .self_supporting = hex(0x9fe3c0),
        .angle = {{hex(0xf07818), hex(0xf5ae3a), hex(0xf9e35b)}},
        .distance = {{hex(0xfff6d0), hex(0xfdb44e), hex(0xc2500a)}},
        .strength = {{hex(0x2b4a9e), hex(0x2fae9f), hex(0xf2e645)}},
        .contact = hex(0x16233f),
        .lattice = hex(dark ? 0x8fe0d0 : 0x1d7f72),
        .support = hex(dark ? 0x4a97f0 : 0x2f7fe0),
        .brace = hex(0x8fc3f7),
        .trapped = hex(0x9b1fa8),
        .fault = hex(0xe01b24),
        .weak = hex(0xf6c211),
        .columns = {hex(0x2f7fe0), hex(0x7fd6c2), hex(0x5b3fa8), hex(0x88ccee), hex(0x117755), hex(0xc98bc9),
                    hex(0x24467f), hex(0x9bbb4a), hex(0x1a9aa8), hex(0x9d95f0), hex(0x5cb86e), hex(0x7a4a78)},
    };
}

Colour palette_axis(int axis) {
    static const Colour colours[] = {{0.80F, 0.25F, 0.20F}, {0.12F, 0.56F, 0.36F}, {0.18F, 0.44F, 0.84F}};
    return colours[axis];
}
