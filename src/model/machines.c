#include "model/machines.h"

static const Machine machines[] = {
    {"eos-m290", "EOS M 290", 250, 250, 325},           {"eos-m400", "EOS M 400", 400, 400, 400},
    {"renam-500", "Renishaw RenAM 500", 250, 250, 350}, {"slm-280", "SLM 280", 280, 280, 365},
    {"form-3l", "Formlabs Form 3L", 335, 200, 300},     {"prusa-mk4", "Prusa MK4", 250, 210, 220},
};

const Machine *machines_list(size_t *count) {
    *count = G_N_ELEMENTS(machines);
    return machines;
}

const Machine *machine_named(const char *key) {
    for (size_t i = 0; i < G_N_ELEMENTS(machines); i++)
        if (g_str_equal(machines[i].key, key))
            return &machines[i];
    return NULL;
}

const Machine *machine_of(const Settings *settings) {
    for (size_t i = 0; i < G_N_ELEMENTS(machines); i++)
        if (machines[i].width_mm == settings->plate_width_mm &&
            machines[i].depth_mm == settings->plate_depth_mm &&
            machines[i].height_mm == settings->build_height_mm)
            return &machines[i];
    return NULL;
}

void machine_apply(const Machine *machine, Settings *settings) {
    settings->plate_width_mm = machine->width_mm;
    settings->plate_depth_mm = machine->depth_mm;
    settings->build_height_mm = machine->height_mm;
}
