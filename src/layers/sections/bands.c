#include "layers/sections/bands.h"

#include "base/vec.h"

#include <glib.h>

/* The bands are sized so that the average item spans this many, which keeps memory proportional to the
 * items. */
#define BANDS_PER_ITEM 3
#define MAX_HEIGHT_BANDS 65536

static size_t band_of(const Bands *bands, double z_mm) {
    return (size_t)clamped((z_mm - bands->bottom_mm) * bands->bands_per_mm, 0, (double)bands->count - 1);
}

Bands bands_make(const Heights *heights, size_t count) {
    double bottom = 0, top = 1, total = 1;
    for (size_t i = 0; i < count; i++) {
        bottom = lesser(bottom, heights[i].low_mm);
        top = greater(top, heights[i].high_mm);
        total += heights[i].high_mm - heights[i].low_mm;
    }
    double wanted = clamped(BANDS_PER_ITEM * (double)count * (top - bottom) / total, 1, MAX_HEIGHT_BANDS);
    Bands bands = {
        .bottom_mm = bottom, .bands_per_mm = floor(wanted) / (top - bottom), .count = (size_t)wanted};
    bands.first = g_new0(size_t, bands.count + 2);
    for (size_t i = 0; i < count; i++)
        for (size_t band = band_of(&bands, heights[i].low_mm); band <= band_of(&bands, heights[i].high_mm);
             band++)
            bands.first[band + 2]++;
    for (size_t band = 0; band < bands.count; band++)
        bands.first[band + 2] += bands.first[band + 1];
    bands.items = g_new(uint32_t, bands.first[bands.count + 1] + 1);
    for (size_t i = 0; i < count; i++)
        for (size_t band = band_of(&bands, heights[i].low_mm); band <= band_of(&bands, heights[i].high_mm);
             band++)
            bands.items[bands.first[band + 1]++] = (uint32_t)i;
    return bands;
}

void bands_clear(Bands *bands) {
    g_free(bands->first);
    g_free(bands->items);
}

const uint32_t *bands_between(const Bands *bands, Heights range, size_t *count) {
    size_t first = bands->first[band_of(bands, range.low_mm)];
    *count = bands->first[band_of(bands, range.high_mm) + 1] - first;
    return bands->items + first;
}

const uint32_t *bands_at(const Bands *bands, double z_mm, size_t *count) {
    return bands_between(bands, (Heights){z_mm, z_mm}, count);
}
