#include "analysis/verify/columns.h"

#include "analysis/verify/checks.h"
#include "base/sets.h"
#include "geometry/clipped_polygon.h"
#include "geometry/mesh.h"
#include "model/column_rules.h"
#include "model/plate.h"

/* What the checks of columns share. */

typedef struct {
    Subject base; /* without beams */
    const ColumnRules *terms;
    const Mesh *mesh;
    const uint32_t *shell; /* for each vertex, the least of its shell */
} ColumnSubject;

/* A sole is a point of a column that would start in mid-air if nothing were under it: a lowest
 * vertex, or any point of an underside that is flatter than the angle. */

typedef struct {
    Vec3 at;
    uint32_t shell;
    FaultKind unseated; /* the fault if nothing is under it */
} Sole;

typedef LIST(Sole) Soles;

typedef struct {
    const ColumnSubject *subject;
    ColumnContacts *arrivals;
    Findings *findings;
    Soles aloft; /* those on neither the plate nor the part */
    ColumnContacts floors;
} Feet;

static bool is_on_part(Feet *feet, Vec3 at) {
    feet->floors.count = 0;
    column_contacts_from(feet->subject->base.solid, at, -feet->subject->terms->seat_mm - TOLERANCE_MM,
                         &feet->floors);
    if (feet->floors.count > 0)
        LIST_ADD(feet->arrivals, feet->floors.items[0]);
    return feet->floors.count > 0;
}

static bool is_barred(const ColumnSubject *subject, const ColumnContact *floor) {
    const Solid *solid = subject->base.solid;
    return subject->terms->plate_only || solid_bars_foot(solid, floor->at, SNUG_MM / 10) ||
           (!subject->terms->in_cavities && solid_seals(solid, vec_step(floor->at, VEC_UP, SNUG_MM)));
}

static void seat(Feet *feet, Sole sole) {
    if (sole.at.z <= SNUG_MM)
        return;
    if (!is_on_part(feet, sole.at))
        LIST_ADD(&feet->aloft, sole);
    else if (is_barred(feet->subject, feet->floors.items))
        findings_add(feet->findings, FAULT_BARRED_FOOT, sole.at);
}

/* Steep undersides need no seat, but one that has it is a foot on a slope. */
static void seat_undersides(Feet *feet, bool *is_underneath) {
    const ColumnSubject *subject = feet->subject;
    Points points = {0};
    for (size_t face = 0; face < subject->mesh->face_count && !control_cancelled(subject->base.control);
         face++) {
        Triangle triangle = mesh_triangle(subject->mesh, face);
        double normal_z = triangle_normal(&triangle).z;
        if (normal_z > -UPRIGHT_NZ)
            continue;
        points.count = 0;
        for (int k = 0; k < 3; k++) {
            is_underneath[subject->mesh->faces[face][k]] = true;
            LIST_ADD(&points, triangle.corner[k]);
        }
        bool is_flat = normal_z < subject->base.rules->overhang_nz;
        if (!is_flat && !is_on_part(feet, triangle_centre(&triangle)))
            continue;
        column_contacts_sample_face(&triangle, subject->terms, &points);
        for (size_t i = 0; i < points.count; i++) {
            if (is_flat)
                seat(feet,
                     (Sole){points.items[i], subject->shell[subject->mesh->faces[face][0]], FAULT_FLAT_BEAM});
            else
                is_on_part(feet, points.items[i]);
        }
    }
    g_free(points.items);
}

/* A vertex is no lowest one if an edge leads down from it, or from a level neighbour within reach. */
static void seat_lowest(Feet *feet, const bool *is_underneath) {
    const Mesh *mesh = feet->subject->mesh;
    g_autofree bool *descends = g_new0(bool, mesh->vertex_count + 1),
                    *hangs = g_new0(bool, mesh->vertex_count + 1);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
            uint32_t from = mesh->faces[corner / 3][corner % 3],
                     to = mesh->faces[corner / 3][(corner + 1) % 3];
            Vec3 edge = vec_sub(mesh_vertex(mesh, to), mesh_vertex(mesh, from));
            descends[from] |= edge.z < -LEVEL_MM;
            hangs[from] |=
                descends[to] && edge.z <= LEVEL_MM && vec_length(edge) <= feet->subject->base.rules->reach_mm;
        }
    }
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (is_underneath[vertex] && !descends[vertex] && !hangs[vertex])
            seat(feet, (Sole){mesh_vertex(mesh, vertex), feet->subject->shell[vertex], FAULT_LOOSE_BEAM});
}

static Mesh *without_shells(const ColumnSubject *subject, const bool *is_left_out) {
    const Mesh *whole = subject->mesh;
    Mesh *mesh = mesh_new(whole->vertex_count, whole->face_count);
    mesh->face_count = 0;
    for (size_t vertex = 0; vertex < whole->vertex_count; vertex++)
        mesh_set_vertex(mesh, vertex, mesh_vertex(whole, vertex));
    for (size_t face = 0; face < whole->face_count; face++) {
        if (is_left_out[subject->shell[whole->faces[face][0]]])
            continue;
        for (int k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = whole->faces[face][k];
        mesh->face_count++;
    }
    return mesh;
}

/* A sole that is aloft may yet lie in a column that has none such. */
static Mesh *seat_in_columns(const Feet *feet, GError **error) {
    const ColumnSubject *subject = feet->subject;
    g_autofree bool *is_aloft = g_new0(bool, subject->mesh->vertex_count + 1);
    g_autofree bool *is_loose = g_new0(bool, subject->mesh->vertex_count + 1);
    for (size_t i = 0; i < feet->aloft.count; i++)
        is_aloft[feet->aloft.items[i].shell] = true;
    g_autoptr(Mesh) seated = without_shells(subject, is_aloft);
    Solid columns = {0};
    if (feet->aloft.count > 0 && seated->face_count > 0 && !(columns = solid_for_queries(seated, error)).bvh)
        return NULL;
    for (size_t i = 0; i < feet->aloft.count; i++) {
        const Sole *sole = &feet->aloft.items[i];
        Hit hit;
        if (columns.bvh &&
            (solid_contains(&columns, sole->at) || solid_nearest(&columns, sole->at, TOLERANCE_MM, &hit)))
            continue;
        is_loose[sole->shell] = true;
        findings_add(feet->findings, sole->unseated, sole->at);
    }
    bvh_free(columns.bvh);
    return without_shells(subject, is_loose);
}

/* Every underside is steep enough, or rests on the plate, on the part or in a column that does. Adds
 * the places where feet meet the part, and returns the shells that stand; NULL on failure. */
static Mesh *check_column_feet(const ColumnSubject *subject, ColumnContacts *arrivals, Findings *findings,
                               GError **error) {
    Feet feet = {subject, arrivals, findings, {0}, {0}};
    g_autofree bool *is_underneath = g_new0(bool, subject->mesh->vertex_count + 1);
    seat_undersides(&feet, is_underneath);
    seat_lowest(&feet, is_underneath);
    Mesh *standing = seat_in_columns(&feet, error);
    g_free(feet.aloft.items);
    g_free(feet.floors.items);
    return standing;
}

/* Each face of the columns against each face of the part near it. */

/* Heads and feet may lie on the part, so a face is sunk this far into its column before it is tried, */
#define SUNK_MM 0.008

/* and trimmed by this much, so that it does not come out beyond a sharp edge. */
#define TRIMMED_MM 0.06

/* Level distances from a wall are measured at heights this far apart. */
#define LEVEL_PITCH_MM 0.1

typedef struct {
    const ColumnSubject *subject;
    const ColumnContacts *arrivals;
    Grid grid;
    double arrival_radius_mm;
} Inspection;

static bool cuts(const Triangle *own, const Triangle *other, Vec3 *at) {
    Vec3 normal = triangle_normal(own);
    Segment cut;
    if (!triangle_cut_by_plane(other, vec_step(own->corner[0], normal, -SUNK_MM), normal, &cut))
        return false;
    ClippedPolygon clipped = {{cut.from, cut.to}, 2};
    for (int side = 0; side < 3; side++) {
        Segment edge = triangle_side(own, side);
        Vec3 outward = vec_unit(vec_cross(vec_sub(edge.to, edge.from), normal));
        clipped_polygon_cut(&clipped, vec_step(edge.from, outward, -TRIMMED_MM), outward);
    }
    *at = clipped.corner[0];
    return clipped.count > 0;
}

static bool is_arriving(const Inspection *inspection, Vec3 at) {
    for (GridScan scan = grid_scan(&inspection->grid, at, inspection->arrival_radius_mm); grid_next(&scan);) {
        Vec3 arrival = inspection->arrivals->items[scan.point].at;
        if (fabs(arrival.z - at.z) <= inspection->subject->terms->arrival_mm &&
            plan_distance(arrival, at) <= inspection->arrival_radius_mm)
            return true;
    }
    return false;
}

/* The distance between two level segments that do not cross, and the first one's nearest point. */
static double level_distance(Segment own, Segment other, Vec3 *nearest) {
    const Vec3 tries[] = {own.from, own.to, segment_nearest_point(own, other.from),
                          segment_nearest_point(own, other.to)};
    double least = INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(tries); i++) {
        double distance = vec_distance(tries[i], segment_nearest_point(other, tries[i]));
        *nearest = distance < least ? tries[i] : *nearest;
        least = lesser(least, distance);
    }
    return least;
}

static bool crowds(const Inspection *inspection, const Triangle *own, const Triangle *wall, Vec3 *at) {
    double clearance = inspection->subject->terms->clearance_mm - TOLERANCE_MM;
    Box a = triangle_bounds(own), b = triangle_bounds(wall);
    double low = greater(a.low.z, b.low.z), overlap = lesser(a.high.z, b.high.z) - low;
    if (clearance <= 0 || overlap <= 2 * TOLERANCE_MM || !triangles_near(own, wall, clearance))
        return false;
    int levels = (int)ceil(overlap / LEVEL_PITCH_MM);
    for (int i = 0; i < levels; i++) {
        Vec3 level = {0, 0, low + overlap * (i + 0.5) / levels};
        Segment first, second;
        if (triangle_cut_by_plane(own, level, VEC_UP, &first) &&
            triangle_cut_by_plane(wall, level, VEC_UP, &second) &&
            level_distance(first, second, at) < clearance && !is_arriving(inspection, *at))
            return true;
    }
    return false;
}

static void check_face(const void *context, size_t index, Findings *findings) {
    const Inspection *inspection = context;
    const ColumnSubject *subject = inspection->subject;
    const Solid *solid = subject->base.solid;
    Triangle own = mesh_triangle(subject->mesh, index);
    Indices near = {0};
    solid_neighbours(solid, &own, subject->terms->clearance_mm + SUNK_MM, &near);
    /* The tracer's order may vary, so the face of the least number names the place. */
    Fault fault = {0};
    uint32_t culprit = UINT32_MAX;
    for (size_t i = 0; i < near.count; i++) {
        Triangle other = mesh_triangle(solid->mesh, near.items[i]);
        Vec3 at = {0, 0, 0};
        bool is_cut = cuts(&own, &other, &at);
        if (near.items[i] < culprit && (is_cut || (fabs(triangle_normal(&other).z) < WALL_NZ &&
                                                   crowds(inspection, &own, &other, &at)))) {
            culprit = near.items[i];
            fault = (Fault){is_cut ? FAULT_PIERCED_WALL : FAULT_CLEARANCE, at};
        }
    }
    /* A face that crosses no surface may still lie wholly inside. */
    Vec3 centre = triangle_centre(&own);
    Hit hit;
    if (culprit != UINT32_MAX)
        findings_add(findings, fault.kind, fault.at);
    else if (solid->closed && solid_contains(solid, centre) &&
             !solid_nearest(solid, centre, TOLERANCE_MM, &hit))
        findings_add(findings, FAULT_PIERCED_WALL, centre);
    g_free(near.items);
}

/* No column cuts into the part, or comes within the clearance of a wall except near an arrival. */
static void check_column_room(const ColumnSubject *subject, const ColumnContacts *arrivals,
                              Findings *findings) {
    const ColumnRules *terms = subject->terms;
    double radius = terms->arrival_mm / terms->rules.slope + terms->pillar_blocks * terms->block_mm;
    Inspection inspection = {subject, arrivals, grid_make(terms->rules.reach_mm, arrivals->count), radius};
    for (uint32_t i = 0; i < arrivals->count; i++)
        grid_add(&inspection.grid, i, arrivals->items[i].at);
    check_each(&subject->base, subject->mesh->face_count, check_face, &inspection, findings);
    grid_clear(&inspection.grid);
}

static void check_closed(const ColumnSubject *subject, Findings *findings) {
    const Mesh *mesh = subject->mesh;
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_autofree double *volume = g_new0(double, mesh->vertex_count + 1);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        uint32_t shell = subject->shell[mesh->faces[face][0]];
        volume[shell] +=
            vec_dot(vec_sub(triangle.corner[0], mesh_vertex(mesh, shell)), triangle_area_vector(&triangle));
        for (uint32_t k = 0; k < 3; k++)
            if (opposite[3 * face + k] == NO_EDGE)
                findings_add(findings, FAULT_OPEN_SHELL, triangle.corner[k]);
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 at = mesh_vertex(mesh, vertex);
        if (subject->shell[vertex] == vertex && !(volume[vertex] > 0))
            findings_add(findings, FAULT_INVERTED_SHELL, at);
        if (at.z < 0)
            findings_add(findings, FAULT_BELOW_PLATE, at);
        if (plate_room_mm(&subject->terms->plate, at) < -SNUG_MM)
            findings_add(findings, FAULT_OFF_PLATE, at);
    }
}

/* Only a touch at the very gap holds a lowest point. */
static void bear_touches(const ColumnSubject *subject, const ColumnContacts *touches, Bearings *bearings,
                         Findings *findings) {
    const Solid *solid = subject->base.solid;
    const Rules *rules = subject->base.rules;
    for (size_t i = 0; i < touches->count; i++) {
        const ColumnContact *touch = &touches->items[i];
        Triangle face = mesh_triangle(solid->mesh, touch->face);
        double least_mm = rules->gap_mm - column_rules_girth_mm(subject->terms, triangle_normal(&face));
        if (touch->distance_mm < least_mm - TOLERANCE_MM || solid_is_blocked(solid, touch->face))
            findings_add(findings, FAULT_CLEARANCE, touch->at);
        LIST_ADD(bearings, (Bearing){touch->at, rules->reach_mm, touch->face,
                                     touch->distance_mm <= rules->gap_mm + SNUG_MM ? BY_TIP : BY_LOBE});
    }
}

static bool find_propped_steps(const Subject *subject, Mesh *standing, const ColumnRules *terms,
                               ColumnContacts *steps, GError **error) {
    const Solid *solid = subject->solid;
    Solid columns = solid_for_queries(standing, error);
    if (!columns.bvh)
        return false;
    LIST(Facet) facets = {0};
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        Facet facet = {mesh_triangle(solid->mesh, face), face};
        if (rules_overhangs(subject->rules, triangle_normal(&facet.shape)))
            LIST_ADD(&facets, facet);
    }
    column_contacts_of_steps(solid, &columns, facets.items, facets.count, terms, steps, subject->control);
    g_free(facets.items);
    bvh_free(columns.bvh);
    return true;
}

/* A step that stands on a column holds as a wall does, and so does a place with no room for one. */
static bool bear_like_walls(const ColumnSubject *subject, Mesh *standing, Bearings *bearings,
                            GError **error) {
    ColumnContacts places = {0};
    if (standing->face_count > 0 &&
        !find_propped_steps(&subject->base, standing, subject->terms, &places, error))
        return false;
    column_contacts_without_room(subject->base.solid, subject->terms, &places);
    for (size_t i = 0; i < places.count; i++)
        LIST_ADD(bearings,
                 (Bearing){places.items[i].at, subject->base.rules->reach_mm, places.items[i].face, BY_WALL});
    g_free(places.items);
    return true;
}

/* Points 1, 2 and 4 of the promise. Only columns that stand bear anything. */
static bool check_holds(const ColumnSubject *subject, Mesh *standing, ColumnContacts *arrivals,
                        Findings *findings, GError **error) {
    Bearings bearings = {0};
    if (!bear_like_walls(subject, standing, &bearings, error))
        return false;
    ColumnContacts touches =
        column_contacts_of_tops(subject->base.solid, standing, subject->terms, subject->base.control);
    bear_touches(subject, &touches, &bearings, findings);
    check_overhangs(&subject->base, &bearings, findings);
    check_islands(&subject->base, &bearings, findings);
    for (size_t i = 0; i < touches.count; i++)
        LIST_ADD(arrivals, touches.items[i]);
    check_column_room(subject, arrivals, findings);
    g_free(touches.items);
    g_free(bearings.items);
    return true;
}

Verdict *verify_columns(const Solid *solid, Mesh *columns, const Settings *resolved, const Control *control,
                        GError **error) {
    ColumnRules terms = column_rules_of(resolved, solid->bounds);
    g_autofree uint32_t *shell = sets_new(columns->vertex_count);
    for (size_t corner = 0; corner < 3 * columns->face_count; corner++)
        sets_join(shell, columns->faces[corner / 3][0], columns->faces[corner / 3][corner % 3]);
    sets_flatten(shell, columns->vertex_count);
    ColumnSubject subject = {
        {.solid = solid, .rules = &terms.rules, .control = control}, &terms, columns, shell};

    Findings findings = {0};
    ColumnContacts arrivals = {0};
    check_closed(&subject, &findings);
    g_autoptr(Mesh) standing = check_column_feet(&subject, &arrivals, &findings, error);
    bool checked = standing && check_holds(&subject, standing, &arrivals, &findings, error);
    g_free(arrivals.items);
    g_autoptr(Verdict) verdict = findings_verdict(findings);
    return checked ? g_steal_pointer(&verdict) : NULL;
}
