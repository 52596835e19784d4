#include "generate/anchor/candidates.h"

#include "base/grid.h"
#include "base/ranking.h"

/* Sections of a candidate, as shares of its least real one: at the start, the least that the last sifting
 * keeps, the least that is kept in the end, and one at which it becomes an anchor at once. */
#define STARTING_SHARE 0.5
#define SIFTED_SHARE 0.15
#define KEPT_SHARE 0.6
#define CERTAIN_SHARE 2.0

/* Candidates this many voxels apart can stand in for each other. */
#define POOLING_VOXELS 2.5

void candidates_start(Ground *ground) {
    for (size_t i = 0; i < ground->all->beams.count; i++)
        if (ground->beams[i].role == BEAM_CANDIDATE)
            *ground_radius_mm(ground, i) = ground->beams[i].least_mm * sqrt(STARTING_SHARE);
}

void candidates_sift(Ground *ground, int rounds_left) {
    for (size_t i = 0; i < ground->all->beams.count; i++) {
        if (ground->beams[i].role != BEAM_CANDIDATE)
            continue;
        if (ground_share_of_real(ground, i) > CERTAIN_SHARE)
            ground->beams[i].role = BEAM_ANCHOR;
        else if (ground_share_of_real(ground, i) < ldexp(SIFTED_SHARE, 1 - rounds_left))
            ground->beams[i].role = BEAM_REJECTED;
    }
}

/* Several thin ones together may do the work of a real leg, so
 * each, the thickest first, takes over the sections of its thinner neighbours until it is real. */
void candidates_decide(Ground *ground, double voxel_mm) {
    double within_mm = POOLING_VOXELS * voxel_mm;
    LIST(Ranked) order = {0};
    Grid tips = grid_make(within_mm, ground->all->beams.count);
    for (uint32_t i = 0; i < ground->all->beams.count; i++)
        if (ground->beams[i].role == BEAM_CANDIDATE) {
            LIST_ADD(&order, (Ranked){-ground_share_of_real(ground, i), i});
            grid_add(&tips, i, ground_top(ground, i)->at);
        }
    ranked_sort(order.items, order.count);
    for (size_t k = 0; k < order.count; k++) {
        uint32_t leg = order.items[k].index;
        if (ground->beams[leg].role != BEAM_CANDIDATE)
            continue;
        ground->beams[leg].role = BEAM_REJECTED;
        double share = -order.items[k].key;
        Vec3 at = ground_top(ground, leg)->at;
        for (GridScan scan = grid_scan(&tips, at, within_mm); share < 1 && grid_next(&scan);)
            if (ground->beams[scan.point].role == BEAM_CANDIDATE &&
                vec_distance(ground_top(ground, scan.point)->at, at) < within_mm) {
                share += ground_share_of_real(ground, scan.point);
                ground->beams[scan.point].role = BEAM_REJECTED;
            }
        if (share >= KEPT_SHARE)
            ground->beams[leg].role = BEAM_ANCHOR;
    }
    grid_clear(&tips);
    g_free(order.items);
}
