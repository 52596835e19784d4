#include "generate/anchor/corrections.h"

#include "base/grid.h"

/* A hot or a rising place is helped by a tip within this many of the fine grid's voxels. */
#define HELPING_VOXELS 2.5

/* That tip's radius grows by this many times the excess, and at most doubles. */
#define HELPING_MARGIN 1.1

/* The tip nearest to a hot or a rising place gets an anchor, whose section grows with the excess. */
static void ask_for_help(Ground *ground, const Supports *design, const Simulation *simulation) {
    double within_mm = HELPING_VOXELS * simulation->voxels->size_mm;
    Grid tips = grid_make(within_mm, design->beams.count);
    for (uint32_t i = 0; i < design->beams.count; i++)
        if (supports_top(design, &design->beams.items[i])->kind == NODE_TIP)
            grid_add(&tips, i, supports_top(design, &design->beams.items[i])->at);
    for (const Risk *risk = simulation->risks.items; risk < simulation->risks.items + simulation->risks.count;
         risk++) {
        const Beam *nearest = NULL;
        double least_mm = risk->kind == RISK_RECOATER || risk->kind == RISK_HOT_SPOT ? within_mm : 0;
        for (GridScan scan = grid_scan(&tips, risk->at, least_mm); grid_next(&scan);) {
            const Beam *beam = &design->beams.items[scan.point];
            double distance_mm = vec_distance(supports_top(design, beam)->at, risk->at);
            nearest = distance_mm < least_mm ? beam : nearest;
            least_mm = lesser(least_mm, distance_mm);
        }
        if (!nearest)
            continue;
        GroundBeam *own = &ground->beams[nearest->twist];
        if (own->role == BEAM_OF_TREE && own->partner != NO_BEAM &&
            ground->beams[own->partner].length_mm > 0) {
            own = &ground->beams[own->partner];
            own->role = BEAM_ANCHOR;
        }
        own->asked_mm = greater(own->asked_mm,
                                nearest->radius_mm * lesser(HELPING_MARGIN * risk->value / risk->limit, 2));
    }
    grid_clear(&tips);
}

void corrections_take(Ground *ground, const Supports *checked, const Simulation *fine, const Supports *design,
                      const Response *coarse) {
    g_autofree double *fine_loads = g_new0(double, ground->all->beams.count + 1);
    for (size_t i = 0; i < fine->beams.members.count; i++) {
        double *load = &fine_loads[checked->beams.items[fine->beams.members.items[i].beam].twist];
        *load = greater(*load, member_load_worst(&fine->loads[i]));
    }
    for (size_t i = 0; i < design->beams.count; i++) {
        uint32_t beam = design->beams.items[i].twist;
        ground->beams[beam].fine_load = greater(fine_loads[beam] - coarse->loads[i], 0);
    }
    ask_for_help(ground, checked, fine);
}
