/* An index by height. Items are listed in each horizontal band that they reach, so a layer need not look at
 * all of them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double low_mm, high_mm;
} Heights;

typedef struct {
    double bottom_mm, bands_per_mm;
    size_t count;
    size_t *first; /* for each band, where its list starts in `items` */
    uint32_t *items;
} Bands;

Bands bands_make(const Heights *heights, size_t count);
void bands_clear(Bands *bands);

/* Returns the items of the band that holds a height, in ascending order. Some may not reach the height
 * itself. */
const uint32_t *bands_at(const Bands *bands, double z_mm, size_t *count);

/* The same for all the bands of a range, one after another, so an item may be listed more than once. */
const uint32_t *bands_between(const Bands *bands, Heights range, size_t *count);
