#include "model/column_rules.h"

#include "base/error.h"
#include "base/parallel.h"
#include "geometry/polygon.h"
#include "model/plate.h"

#include <stdlib.h>

/* Heads are this much steeper than the angle, so that the underside is still steep enough where the mesh is
 * inset. */
#define HEAD_MARGIN_DEG 1.0

#define LEAST_SEAT_MM 0.05

int column_rules_pillar_blocks(double width_mm, double block_mm) {
    g_assert(width_mm > 0 && block_mm > 0);
    return (int)ceil(width_mm / block_mm - EPSILON) | 1;
}

ColumnRules column_rules_of(const Settings *resolved, Box placed_part) {
    Rules rules = rules_of(resolved);
    double block = lesser(resolved->resolution_mm, resolved->reach_mm / 2);
    /* Columns have no tips, so their reach is measured from the contact itself. */
    rules.cover_radius_mm = rules.reach_mm;
    return (ColumnRules){
        .rules = rules,
        .block_mm = block,
        .pillar_blocks = column_rules_pillar_blocks(resolved->pillar_width_mm, block),
        .head_slope = tan(radians(resolved->angle_deg + HEAD_MARGIN_DEG)),
        .ratio = resolved->ratio,
        .clearance_mm = resolved->clearance_mm,
        .arrival_mm = rules.gap_mm + 2 * resolved->clearance_mm + rules.reach_mm * rules.slope,
        .seat_mm = greater(rules.gap_mm, LEAST_SEAT_MM),
        .plate = plate_bounds(resolved, placed_part),
        .plate_only = resolved->plate_only,
        .hollow = resolved->hollow_heads,
    };
}

bool column_rules_refuse(double count, const char *things, double limit, GError **error) {
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                "The columns would need about %.0f %s, and the limit is %.0f. Raise resolution, and reach to "
                "at least twice that.",
                count, things, limit);
    return false;
}

/* Where a mesh of columns meets the part. */

/* A vertical probe also finds a face that it misses by this much in plan. */
#define PROBE_BESIDE_MM 0.003
/* A vertical probe also finds a face that lies this far behind its start. */
#define PROBE_BEHIND_MM 0.02

/* A step lower than this never counts as a wall. */
#define LEAST_STEP_MM 0.25

enum {
    BATCH = 512
};

static void points_on_polygon(const Polygon *polygon, double radius_mm, Points *points) {
    Vec3 centre = polygon_centre(polygon);
    if (polygon_plan_radius(polygon, centre) <= radius_mm) {
        LIST_ADD(points, centre);
        return;
    }
    Polygon halves[2];
    polygon_halve(polygon, halves);
    points_on_polygon(&halves[0], radius_mm, points);
    points_on_polygon(&halves[1], radius_mm, points);
}

void column_contacts_sample_face(const Triangle *face, const ColumnRules *terms, Points *points) {
    Polygon polygon = polygon_of_triangle(face);
    points_on_polygon(&polygon, terms->rules.reach_mm / 4, points);
}

typedef struct {
    const Mesh *mesh;
    Vec3 point;
    double side, most_mm;
    ColumnContacts *contacts;
} VerticalProbe;

static bool note_contact(uint32_t face, void *data) {
    const VerticalProbe *probe = data;
    Triangle triangle = mesh_triangle(probe->mesh, face);
    Box bounds = triangle_bounds(&triangle);
    Vec3 level = {probe->point.x, probe->point.y, bounds.low.z};
    if (!boxes_overlap(bounds, box_grown((Box){level, level}, PROBE_BESIDE_MM)) ||
        probe->side * triangle_normal(&triangle).z > -VERTICAL_NZ)
        return false;
    Vec3 at = triangle_nearest_in_plan(&triangle, probe->point);
    double distance = probe->side * (at.z - probe->point.z);
    if (plan_distance(at, probe->point) <= PROBE_BESIDE_MM && distance >= -PROBE_BEHIND_MM &&
        distance <= probe->most_mm)
        LIST_ADD(probe->contacts, (ColumnContact){at, face, distance});
    return false;
}

static int by_face(const void *a, const void *b) {
    const ColumnContact *first = a, *second = b;
    return (first->face > second->face) - (first->face < second->face);
}

void column_contacts_from(const Solid *solid, Vec3 point, double rise_mm, ColumnContacts *contacts) {
    size_t before = contacts->count;
    VerticalProbe probe = {solid->mesh, point, rise_mm > 0 ? 1 : -1, fabs(rise_mm), contacts};
    bvh_visit_near(solid->bvh, vec_step(point, VEC_UP, rise_mm / 2),
                   fabs(rise_mm) / 2 + PROBE_BEHIND_MM + PROBE_BESIDE_MM, note_contact, &probe);
    if (contacts->count > before + 1)
        qsort(contacts->items + before, contacts->count - before, sizeof(ColumnContact), by_face);
}

/* Adds points along an edge, leaving out its ends. */
static void points_on_edge(Segment edge, const ColumnRules *terms, Points *points) {
    int steps = (int)ceil(4 * plan_distance(edge.from, edge.to) / terms->rules.reach_mm);
    for (int i = 1; i < steps; i++)
        LIST_ADD(points, vec_mix(edge.from, edge.to, (double)i / steps));
}

/* Adds the corners of a face that have not been added for an earlier face. */
static void points_at_corners(const Mesh *mesh, size_t face, bool *seen, Points *points) {
    for (int k = 0; k < 3; k++) {
        uint32_t vertex = mesh->faces[face][k];
        if (!seen[vertex])
            LIST_ADD(points, mesh_vertex(mesh, vertex));
        seen[vertex] = true;
    }
}

static Points points_on_tops(const Mesh *mesh, const ColumnRules *terms) {
    Points points = {0};
    g_autofree bool *seen = g_new0(bool, mesh->vertex_count + 1);
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        if (triangle_normal(&triangle).z > UPRIGHT_NZ) {
            points_at_corners(mesh, face, seen, &points);
            column_contacts_sample_face(&triangle, terms, &points);
        }
    }
    return points;
}

/* Returns points on everything that may overhang: faces, edges and vertices. */
static Points points_on_underside(const Mesh *mesh, const ColumnRules *terms) {
    Points points = {0};
    g_autofree bool *seen = g_new0(bool, mesh->vertex_count + 1);
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 normal = triangle_normal(&triangle);
        if (normal.z > -UPRIGHT_NZ)
            continue;
        points_at_corners(mesh, face, seen, &points);
        for (int side = 0; side < 3; side++)
            points_on_edge(triangle_side(&triangle, side), terms, &points);
        if (rules_overhangs(&terms->rules, normal))
            column_contacts_sample_face(&triangle, terms, &points);
    }
    return points;
}

typedef struct {
    const Solid *solid;
    const Control *control;
    const Vec3 *points;
    double rise_mm;
    ColumnContacts *found; /* for each batch */
} ProbeTask;

static void probe_batch(size_t from, size_t to, void *data) {
    const ProbeTask *task = data;
    for (size_t i = from; i < to && !control_cancelled(task->control); i++)
        column_contacts_from(task->solid, task->points[i], task->rise_mm, &task->found[from / BATCH]);
}

ColumnContacts column_contacts_of_tops(const Solid *solid, const Mesh *mesh, const ColumnRules *terms,
                                       const Control *control) {
    Points points = points_on_tops(mesh, terms);
    g_autofree ColumnContacts *found = g_new0(ColumnContacts, points.count / BATCH + 1);
    parallel_ranges(control, points.count, BATCH, probe_batch,
                    &(ProbeTask){solid, control, points.items, terms->rules.gap_mm + TOUCH_MM, found});
    ColumnContacts contacts = {0};
    for (size_t batch = 0; batch <= points.count / BATCH; batch++) {
        for (size_t i = 0; i < found[batch].count; i++)
            LIST_ADD(&contacts, found[batch].items[i]);
        g_free(found[batch].items);
    }
    g_free(points.items);
    return contacts;
}

void column_contacts_without_room(const Solid *solid, const ColumnRules *terms, ColumnContacts *contacts) {
    double gap = terms->rules.gap_mm;
    if (gap == 0)
        return;
    Points points = points_on_underside(solid->mesh, terms);
    for (size_t i = 0; i < points.count; i++) {
        Vec3 below = vec_step(points.items[i], VEC_DOWN, RESTING_MM);
        Hit floor;
        bool over_part =
            solid_cast(solid, below, VEC_DOWN, 2 * gap - RESTING_MM, &floor) && floor.normal.z > 0;
        if (over_part || (below.z > 0 && points.items[i].z <= gap + lesser(gap / 2, TOUCH_MM)))
            column_contacts_from(solid, points.items[i], SNUG_MM, contacts);
    }
    g_free(points.items);
}

Solid column_contacts_solid_of(Mesh *mesh, GError **error) {
    return (Solid){.mesh = mesh, .bounds = mesh_bounds(mesh), .bvh = bvh_new(mesh, error), .closed = true};
}

static bool fills_cone(const Solid *solid, const Rules *rules, Vec3 top, double depth_mm, double lowered_mm) {
    top.z = greater(top.z - depth_mm - lowered_mm, RESTING_MM / 2);
    return solid_meets_disc(solid, top, depth_mm / rules->slope);
}

/* Whether the step needs a column to stand, and has one. A step that stands by itself is a wall already. */
static bool step_is_propped(const Solid *solid, const Solid *columns, const ColumnRules *terms,
                            const SeamPoint *top) {
    const Rules *rules = &terms->rules;
    if (!top->steep_below || !fills_cone(solid, rules, top->at, rules->wall_depths_mm[0], 0) ||
        !fills_cone(solid, rules, top->at, LEAST_STEP_MM, 0))
        return false;
    for (int i = 1; i < WALL_DEPTH_COUNT; i++)
        if (!fills_cone(solid, rules, top->at, rules->wall_depths_mm[i], 0))
            return fills_cone(columns, rules, top->at, rules->wall_depths_mm[i], rules->gap_mm + TOUCH_MM);
    return false;
}

void column_contacts_of_steps(const Solid *solid, const Solid *columns, const Facet *faces, size_t count,
                              const ColumnRules *terms, ColumnContacts *contacts, const Control *control) {
    Seams seams = seams_find(solid, faces, count, &terms->rules, control);
    for (size_t i = 0; i < seams.points.count && !control_cancelled(control); i++) {
        const SeamPoint *top = &seams.points.items[i];
        if (step_is_propped(solid, columns, terms, top))
            LIST_ADD(contacts, (ColumnContact){top->at, top->face, 0});
    }
    seams_clear(&seams);
}
