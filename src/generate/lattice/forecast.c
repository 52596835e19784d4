/* Estimates the volume that the lattice will fill by probing the space under the overhangs along evenly
 * spread vertical lines, and divides it by the volume for each node. */
#include "generate/lattice/forecast.h"

#include "base/error.h"
#include "base/ranking.h"
#include "generate/contacts/cover_area.h"

enum {
    LINES = 4096,
    RIM_PROBES = 6
};

/* Measured, for each column of cells. */
#define FEET_PER_NODE 4.0

/* The forecast may be too high by this factor. */
#define FORECAST_MARGIN 1.1

typedef struct {
    const Obstacle *obstacle;
    const Overhangs *overhangs;
    Vec3 probe;
    double cell_mm, layer_mm; /* near the part */
    bool is_graded;
    double cone_drop_mm; /* from an overhang over the probe down to where its cone meets the line */
    LIST(Ranked) tops;   /* the heights at which the lattice starts on the line, negated */
} LineProbe;

static bool is_by_a_wall(const LineProbe *line_probe, Vec3 point) {
    double reach = line_probe->obstacle->rules.reach_mm;
    for (GridScan scan = grid_scan(&line_probe->overhangs->wall_grid, point, reach); grid_next(&scan);)
        if (vec_distance(line_probe->overhangs->walls.items[scan.point].at, point) <= reach)
            return true;
    return false;
}

static bool note_overhang(uint32_t face, void *data) {
    LineProbe *line_probe = data;
    const uint8_t *overhangs = g_bytes_get_data(line_probe->overhangs->face_flags, NULL);
    Triangle triangle = mesh_triangle(line_probe->obstacle->part->mesh, face);
    Vec3 point = triangle_nearest_in_plan(&triangle, line_probe->probe);
    if (overhangs[face] && !is_by_a_wall(line_probe, point))
        LIST_ADD(&line_probe->tops, (Ranked){line_probe->cone_drop_mm - point.z, face});
    return false;
}

/* The length of the finest cells that has as many nodes as the line has from `top` down to `floor_z`. A
 * node's size of cell was chosen at the node above it, and a floor gets feet from the last nodes over it. */
static double as_finest_mm(const LineProbe *line_probe, Vec3 top, double floor_z) {
    if (!line_probe->is_graded)
        return top.z - floor_z;
    double length_mm = 0, scale = 1, scale_above = 1;
    for (Vec3 at = top; at.z > floor_z;) {
        /* A vertical spans two layers, so the finer cells reach one layer into the coarser. */
        length_mm += (scale_above > scale ? 2 : 1) * line_probe->layer_mm / squared(scale);
        scale = scale_above;
        scale_above = lattice_scale_at(line_probe->obstacle->solid, line_probe->cell_mm, 1, at);
        at.z -= scale * line_probe->layer_mm;
    }
    return length_mm + FEET_PER_NODE * line_probe->layer_mm / squared(scale);
}

/* How much of the vertical line through a point lies in the lattice, in terms of its finest cells. Overhangs
 * are sought over the line and over a ring of probes round it. */
static double length_in_lattice_mm(LineProbe *line_probe, Vec3 line, double spread_mm) {
    const Solid *solid = line_probe->obstacle->solid;
    line_probe->tops.count = 0;
    for (int k = 0; k <= RIM_PROBES; k++) {
        double out = k < RIM_PROBES ? 0.8 * spread_mm : 0, turn = 2 * M_PI * k / RIM_PROBES;
        line_probe->probe = (Vec3){line.x + out * cos(turn), line.y + out * sin(turn), -1};
        line_probe->cone_drop_mm = RESTING_MM + out * line_probe->obstacle->rules.slope;
        bvh_visit_along(line_probe->obstacle->part->bvh, line_probe->probe, VEC_UP, note_overhang,
                        line_probe);
    }
    ranked_sort(line_probe->tops.items, line_probe->tops.count);
    double length = 0, floor_z = INFINITY;
    for (size_t i = 0; i < line_probe->tops.count; i++) {
        line.z = -line_probe->tops.items[i].key;
        if (line.z <= 0 || line.z >= floor_z || solid_contains(solid, line))
            continue;
        Hit hit;
        floor_z = solid_cast(solid, line, VEC_DOWN, line.z, &hit) ? hit.at.z : 0;
        length += as_finest_mm(line_probe, line, floor_z);
    }
    return length;
}

static double mm3_per_node(const LatticeFrame *frame) {
    return squared(2 * frame->half_cell_mm) * frame->layer_mm;
}

double forecast_lattice_nodes(const Obstacle *obstacle, const Overhangs *overhangs,
                              const Settings *settings) {
    g_assert(settings->cell_size_mm > 0);
    double contacts = overhangs_plan_area_mm2(overhangs) / cover_area_mm2_per_contact(&obstacle->rules);
    double cell_mm = settings->cell_size_mm * lattice_usual_scale(settings, contacts);
    LatticeFrame frame = lattice_frame(obstacle, cell_mm);
    double spread = SPREAD_CELLS * cell_mm, length = 0;
    Box plan = BOX_EMPTY;
    for (size_t i = 0; i < 3 * overhangs->face_count; i++)
        plan = box_with(plan, overhangs->facets.items[i / 3].shape.corner[i % 3]);
    if (overhangs->face_count == 0)
        return 0;
    plan = box_grown(plan, spread);
    Vec3 size = box_size(plan);
    LineProbe line_probe = {.obstacle = obstacle,
                            .overhangs = overhangs,
                            .cell_mm = cell_mm,
                            .layer_mm = frame.layer_mm,
                            .is_graded = settings->method != METHOD_PUBLISHED};
    for (int i = 0; i < LINES; i++) {
        /* Steps of the golden ratio line up with no feature of the part. */
        Vec3 line = {plan.low.x + size.x * (i + 0.5) / LINES,
                     plan.low.y + size.y * fmod(i * (sqrt(5) - 1) / 2, 1), 0};
        length += length_in_lattice_mm(&line_probe, line, spread);
    }
    g_free(line_probe.tops.items);
    /* Contacts that are far apart each have a lattice of their own, with nothing between. */
    double filled = settings->method == METHOD_PUBLISHED
                        ? 1
                        : lesser(M_PI * squared(spread) / cover_area_mm2_per_contact(&obstacle->rules), 1);
    return filled * length / LINES * size.x * size.y / mm3_per_node(&frame);
}

bool forecast_check_lattice(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                            GError **error) {
    g_assert(settings->cell_size_mm > 0);
    LatticeFrame frame = lattice_frame(obstacle, settings->cell_size_mm);
    Vec3 size = box_size(frame.field);
    if (size.x * size.y * frame.field.high.z / mm3_per_node(&frame) <= MAX_LATTICE_NODES)
        return true;
    double nodes = forecast_lattice_nodes(obstacle, overhangs, settings);
    if (nodes <= FORECAST_MARGIN * MAX_LATTICE_NODES)
        return true;
    g_set_error(
        error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
        "The lattice would have about %.0f nodes, and the limit is %d. Raise cell_size, or switch off "
        "use_lattice.",
        nodes, MAX_LATTICE_NODES);
    return false;
}
