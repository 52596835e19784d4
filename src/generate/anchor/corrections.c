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
        if (own->role == BEAM_OF_TREE && ground->beams[own->partner].length_mm > 0) {
            own = &ground->beams[own->partner];
            own->role = BEAM_ANCHOR;
        }
        own->asked_mm = greater(own->asked_mm,
                                nearest->radius_mm * lesser(HELPING_MARGIN * risk->value / risk->limit, 2));
    }
    grid_clear(&tips);
}

void corrections_take(Ground *ground, const Supports *design, const Simulation *fine,
                      const Response *coarse) {
    for (size_t i = 0; i < design->beams.count; i++)
        ground->beams[design->beams.items[i].twist].fine_load = 0;
    for (size_t i = 0; i < fine->beams.members.count; i++) {
        uint32_t beam = fine->beams.members.items[i].beam;
        double *added = &ground->beams[design->beams.items[beam].twist].fine_load;
        *added = greater(*added, member_load_worst(&fine->loads[i]) - coarse->loads[beam]);
    }
    ask_for_help(ground, design, fine);
}
