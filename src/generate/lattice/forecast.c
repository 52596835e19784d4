#include "generate/lattice/forecast.h"

#include "base/error.h"
#include "base/ranking.h"
#include "generate/contacts/cover_area.h"

enum {
    LINES = 4096,
    RIM_PROBES = 6
};

/* The forecast may be this much too high. */
#define MARGIN 1.1

typedef struct {
    const Obstacle *obstacle;
    const Overhangs *overhangs;
    Vec3 probe;
    double cone_drop_mm; /* from an overhang on the probe to where the lattice reaches the line */
    LIST(Ranked) tops;   /* their heights, negated */
} Sounding;

static bool is_by_a_wall(const Sounding *sounding, Vec3 point) {
    double reach = sounding->obstacle->rules.reach_mm;
    for (GridScan scan = grid_scan(&sounding->overhangs->wall_grid, point, reach); grid_next(&scan);)
        if (vec_distance(sounding->overhangs->walls.items[scan.point].at, point) <= reach)
            return true;
    return false;
}

static bool note_overhang(uint32_t face, void *data) {
    Sounding *sounding = data;
    const uint8_t *overhangs = g_bytes_get_data(sounding->overhangs->face_flags, NULL);
    Triangle triangle = mesh_triangle(sounding->obstacle->part->mesh, face);
    Vec3 point = triangle_nearest_in_plan(&triangle, sounding->probe);
    if (overhangs[face] && !is_by_a_wall(sounding, point))
        LIST_ADD(&sounding->tops, (Ranked){sounding->cone_drop_mm - point.z, face});
    return false;
}

/* How much of the vertical line through a point lies in the lattice. */
static double length_in_lattice_mm(Sounding *sounding, Vec3 line, double spread_mm) {
    const Solid *solid = sounding->obstacle->solid;
    sounding->tops.count = 0;
    for (int k = 0; k <= RIM_PROBES; k++) {
        double out = k < RIM_PROBES ? 0.8 * spread_mm : 0, turn = 2 * M_PI * k / RIM_PROBES;
        sounding->probe = (Vec3){line.x + out * cos(turn), line.y + out * sin(turn), -1};
        sounding->cone_drop_mm = RESTING_MM + out * sounding->obstacle->rules.slope;
        bvh_visit_along(sounding->obstacle->part->bvh, sounding->probe, VEC_UP, note_overhang, sounding);
    }
    ranked_sort(sounding->tops.items, sounding->tops.count);
    double length = 0, floor_z = INFINITY;
    for (size_t i = 0; i < sounding->tops.count; i++) {
        line.z = -sounding->tops.items[i].key;
        if (line.z <= 0 || line.z >= floor_z || solid_contains(solid, line))
            continue;
        Hit hit;
        floor_z = solid_cast(solid, line, VEC_DOWN, line.z, &hit) ? hit.at.z : 0;
        length += line.z - floor_z;
    }
    return length;
}

static double mm3_per_node(const LatticeFrame *frame) {
    return squared(2 * frame->half_cell_mm) * frame->layer_mm;
}

double forecast_lattice_nodes(const Obstacle *obstacle, const Overhangs *overhangs,
                              const Settings *settings) {
    LatticeFrame frame = frame_of_lattice(obstacle, settings->cell_size_mm);
    double spread = SPREAD_CELLS * settings->cell_size_mm, length = 0;
    Box plan = BOX_EMPTY;
    for (size_t i = 0; i < 3 * overhangs->face_count; i++)
        plan = box_with(plan, overhangs->facets.items[i / 3].shape.corner[i % 3]);
    if (overhangs->face_count == 0)
        return 0;
    plan = box_grown(plan, spread);
    Vec3 size = box_size(plan);
    Sounding sounding = {.obstacle = obstacle, .overhangs = overhangs};
    for (int i = 0; i < LINES; i++) {
        /* Steps of the golden ratio line up with no feature of the part. */
        Vec3 line = {plan.low.x + size.x * (i + 0.5) / LINES,
                     plan.low.y + size.y * fmod(i * (sqrt(5) - 1) / 2, 1), 0};
        length += length_in_lattice_mm(&sounding, line, spread);
    }
    g_free(sounding.tops.items);
    /* Contacts that are far apart each have a lattice of their own, with nothing between. */
    double filled = settings->method == METHOD_PUBLISHED
                        ? 1
                        : lesser(M_PI * squared(spread) / mm2_per_contact(&obstacle->rules), 1);
    return filled * length / LINES * size.x * size.y / mm3_per_node(&frame);
}

bool forecast_check_lattice(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                            GError **error) {
    LatticeFrame frame = frame_of_lattice(obstacle, settings->cell_size_mm);
    Vec3 size = box_size(frame.field);
    if (size.x * size.y * frame.field.high.z / mm3_per_node(&frame) <= MAX_NODES)
        return true;
    double nodes = forecast_lattice_nodes(obstacle, overhangs, settings);
    if (nodes <= MARGIN * MAX_NODES)
        return true;
    g_set_error(
        error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
        "The lattice would have about %.0f nodes, and the limit is %d. Raise cell_size, or switch off "
        "use_lattice.",
        nodes, MAX_NODES);
    return false;
}
