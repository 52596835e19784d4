#include "model/material.h"

#include <glib.h>

#include <stddef.h>

const char *const material_keys[MATERIAL_COUNT + 1] = {
    [MATERIAL_TI64] = "ti6al4v", [MATERIAL_316L] = "316l", [MATERIAL_ALSI10MG] = "alsi10mg",
    [MATERIAL_RESIN] = "resin",  [MATERIAL_PLA] = "pla",   [MATERIAL_PETG] = "petg",
    [MATERIAL_COUNT] = NULL,
};

const Material *material_of(MaterialKind kind) {
    g_assert(kind < MATERIAL_COUNT);
    static const Material materials[MATERIAL_COUNT] = {
        [MATERIAL_TI64] = {4.43, 300, 940, 6.7, true},    [MATERIAL_316L] = {7.99, 60, 420, 14, true},
        [MATERIAL_ALSI10MG] = {2.67, 60, 240, 119, true}, [MATERIAL_RESIN] = {1, 60, 18.6, 0.2, false},
        [MATERIAL_PLA] = {1.24, 25.4, 17, 0.2, false},    [MATERIAL_PETG] = {1.27, 27.82, 25, 0.2, false},
    };
    return &materials[kind];
}
