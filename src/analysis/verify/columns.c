/* Checks the columns on their mesh alone: that each shell is closed, that every flat underside rests on
 * something, and that no face cuts into the obstacle or crowds its walls. */
#include "analysis/verify/checks.h"

#include "base/sets.h"
#include "geometry/polygon.h"
#include "model/plate.h"

/* Heads and feet may lie right on the part. So before a face is tested for cutting into the part, it is moved
 * this far into its own column, and trimmed by this much so that it does not stick out past a sharp edge. */
#define FACE_INSET_MM 0.008
#define FACE_TRIM_MM 0.06

/* Level distances from a wall are measured at heights this far apart. */
#define LEVEL_PITCH_MM 0.1

typedef struct {
    const Solid *part, *obstacle;
    const ColumnRules *terms;
    const Control *control;
    const Mesh *mesh;      /* of the solids alone */
    const uint32_t *shell; /* for each vertex, the least vertex of its shell */
} ColumnCheck;

/* A point of a column that would start in mid-air if nothing were under it: a lowest vertex, or a point of an
 * underside that is flatter than the angle. */
typedef struct {
    Vec3 at;
    uint32_t shell;
    FaultKind unseated; /* the fault if nothing is under it */
} Sole;

typedef LIST(Sole) Soles;

typedef struct {
    const ColumnCheck *check;
    ColumnContacts *arrivals; /* where heads and feet meet the part */
    Findings *findings;
    Soles aloft; /* the soles that are on neither the plate nor the part */
    ColumnContacts floors;
} FootCheck;

static bool is_on_part(FootCheck *feet, Vec3 at) {
    feet->floors.count = 0;
    column_contacts_from(feet->check->obstacle, at, -feet->check->terms->seat_mm - CHECK_TOLERANCE_MM,
                         &feet->floors);
    if (feet->floors.count > 0)
        LIST_ADD(feet->arrivals, feet->floors.items[0]);
    return feet->floors.count > 0;
}

static bool is_barred(const ColumnCheck *check, const ColumnContact *floor) {
    const Solid *solid = check->obstacle;
    return check->terms->plate_only || solid_bars_foot(solid, floor->at, SNUG_MM / 10);
}

static void seat(FootCheck *feet, Sole sole) {
    if (sole.at.z <= SNUG_MM)
        return;
    if (!is_on_part(feet, sole.at))
        LIST_ADD(&feet->aloft, sole);
    else if (is_barred(feet->check, feet->floors.items))
        findings_add(feet->findings, FAULT_BARRED_FOOT, sole.at);
}

/* Seats the flat undersides. A steep one needs nothing under it, but where it does lie on the part it is a
 * foot on a slope, and is noted as an arrival. */
static void seat_undersides(FootCheck *feet, bool *is_underneath) {
    const ColumnCheck *check = feet->check;
    Points points = {0};
    for (size_t face = 0; face < check->mesh->face_count && !control_cancelled(check->control); face++) {
        Triangle triangle = mesh_triangle(check->mesh, face);
        double normal_z = triangle_normal(&triangle).z;
        if (normal_z > -UPRIGHT_NZ)
            continue;
        points.count = 0;
        for (int k = 0; k < 3; k++) {
            is_underneath[check->mesh->faces[face][k]] = true;
            LIST_ADD(&points, triangle.corner[k]);
        }
        bool is_flat = normal_z < check->terms->rules.overhang_nz;
        if (!is_flat && !is_on_part(feet, triangle_centre(&triangle)))
            continue;
        column_contacts_sample_face(&triangle, check->terms, &points);
        for (size_t i = 0; i < points.count; i++) {
            if (is_flat)
                seat(feet,
                     (Sole){points.items[i], check->shell[check->mesh->faces[face][0]], FAULT_FLAT_BEAM});
            else
                is_on_part(feet, points.items[i]);
        }
    }
    g_free(points.items);
}

/* Seats the lowest vertices. A vertex is not one if an edge leads down from it, or from a level neighbour
 * within the reach. */
static void seat_lowest(FootCheck *feet, const bool *is_underneath) {
    const Mesh *mesh = feet->check->mesh;
    g_autofree bool *descends = g_new0(bool, mesh->vertex_count + 1),
                    *hangs = g_new0(bool, mesh->vertex_count + 1);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
            uint32_t from = mesh->faces[corner / 3][corner % 3],
                     to = mesh->faces[corner / 3][(corner + 1) % 3];
            Vec3 edge = vec_sub(mesh_vertex(mesh, to), mesh_vertex(mesh, from));
            descends[from] |= edge.z < -LEVEL_MM;
            hangs[from] |=
                descends[to] && edge.z <= LEVEL_MM && vec_length(edge) <= feet->check->terms->rules.reach_mm;
        }
    }
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (is_underneath[vertex] && !descends[vertex] && !hangs[vertex])
            seat(feet, (Sole){mesh_vertex(mesh, vertex), feet->check->shell[vertex], FAULT_LOOSE_BEAM});
}

static Mesh *without_shells(const ColumnCheck *check, const bool *is_left_out) {
    const Mesh *whole = check->mesh;
    Mesh *mesh = mesh_new(whole->vertex_count, whole->face_count);
    mesh->face_count = 0;
    for (size_t vertex = 0; vertex < whole->vertex_count; vertex++)
        mesh_set_vertex(mesh, vertex, mesh_vertex(whole, vertex));
    for (size_t face = 0; face < whole->face_count; face++) {
        if (is_left_out[check->shell[whole->faces[face][0]]])
            continue;
        for (int k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = whole->faces[face][k];
        mesh->face_count++;
    }
    return mesh;
}

/* A sole that is aloft still stands if it lies inside a column that has no sole aloft. Returns the shells
 * that stand. */
static Mesh *seat_in_columns(const FootCheck *feet, GError **error) {
    const ColumnCheck *check = feet->check;
    g_autofree bool *is_aloft = g_new0(bool, check->mesh->vertex_count + 1);
    g_autofree bool *is_loose = g_new0(bool, check->mesh->vertex_count + 1);
    for (size_t i = 0; i < feet->aloft.count; i++)
        is_aloft[feet->aloft.items[i].shell] = true;
    g_autoptr(Mesh) seated = without_shells(check, is_aloft);
    Solid columns = {0};
    if (feet->aloft.count > 0 && seated->face_count > 0 &&
        !(columns = column_contacts_solid_of(seated, error)).bvh)
        return NULL;
    for (size_t i = 0; i < feet->aloft.count; i++) {
        const Sole *sole = &feet->aloft.items[i];
        Hit hit;
        if (columns.bvh && (solid_contains(&columns, sole->at) ||
                            solid_nearest(&columns, sole->at, CHECK_TOLERANCE_MM, &hit)))
            continue;
        is_loose[sole->shell] = true;
        findings_add(feet->findings, sole->unseated, sole->at);
    }
    bvh_free(columns.bvh);
    return without_shells(check, is_loose);
}

/* Every underside must be steep enough, or rest on the plate, on the part or in a column that does. Returns
 * the shells that stand, or NULL on failure. */
static Mesh *check_feet(const ColumnCheck *check, ColumnContacts *arrivals, Findings *findings,
                        GError **error) {
    FootCheck feet = {check, arrivals, findings, {0}, {0}};
    g_autofree bool *is_underneath = g_new0(bool, check->mesh->vertex_count + 1);
    seat_undersides(&feet, is_underneath);
    seat_lowest(&feet, is_underneath);
    Mesh *standing = seat_in_columns(&feet, error);
    g_free(feet.aloft.items);
    g_free(feet.floors.items);
    return standing;
}

typedef struct {
    const ColumnCheck *check;
    const ColumnContacts *arrivals;
    Grid grid;
    double arrival_radius_mm;
} RoomCheck;

static bool cuts(const Triangle *own, const Triangle *other, Vec3 *at) {
    Vec3 normal = triangle_normal(own);
    Segment cut;
    if (!triangle_cut_by_plane(other, vec_step(own->corner[0], normal, -FACE_INSET_MM), normal, &cut))
        return false;
    ClippedPolygon clipped = {{cut.from, cut.to}, 2};
    for (int side = 0; side < 3; side++) {
        Segment edge = triangle_side(own, side);
        Vec3 outward = vec_unit(vec_cross(vec_sub(edge.to, edge.from), normal));
        clipped_polygon_cut(&clipped, vec_step(edge.from, outward, -FACE_TRIM_MM), outward);
    }
    *at = clipped.corner[0];
    return clipped.count > 0;
}

static bool is_arriving(const RoomCheck *room, Vec3 at) {
    for (GridScan scan = grid_scan(&room->grid, at, room->arrival_radius_mm); grid_next(&scan);) {
        Vec3 arrival = room->arrivals->items[scan.point].at;
        if (fabs(arrival.z - at.z) <= room->check->terms->arrival_mm &&
            plan_distance(arrival, at) <= room->arrival_radius_mm)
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

static bool crowds(const RoomCheck *room, const Triangle *own, const Triangle *wall, Vec3 *at) {
    double clearance = room->check->terms->clearance_mm - CHECK_TOLERANCE_MM;
    Box a = triangle_bounds(own), b = triangle_bounds(wall);
    double low = greater(a.low.z, b.low.z), overlap = lesser(a.high.z, b.high.z) - low;
    if (clearance <= 0 || overlap <= 2 * CHECK_TOLERANCE_MM || !triangle_near_triangle(own, wall, clearance))
        return false;
    int levels = (int)ceil(overlap / LEVEL_PITCH_MM);
    for (int i = 0; i < levels; i++) {
        Vec3 level = {0, 0, low + overlap * (i + 0.5) / levels};
        Segment first, second;
        if (triangle_cut_by_plane(own, level, VEC_UP, &first) &&
            triangle_cut_by_plane(wall, level, VEC_UP, &second) &&
            level_distance(first, second, at) < clearance && !is_arriving(room, *at))
            return true;
    }
    return false;
}

static void check_face(const void *context, size_t index, Findings *findings) {
    const RoomCheck *room = context;
    const ColumnCheck *check = room->check;
    const Solid *solid = check->obstacle;
    Triangle own = mesh_triangle(check->mesh, index);
    Indices near = {0};
    solid_neighbours(solid, &own, check->terms->clearance_mm + FACE_INSET_MM, &near);
    /* The order of the neighbours may vary, so the face with the least number names the place. */
    Fault fault = {0};
    uint32_t culprit = UINT32_MAX;
    for (size_t i = 0; i < near.count; i++) {
        Triangle other = mesh_triangle(solid->mesh, near.items[i]);
        Vec3 at = {0, 0, 0};
        bool is_cut = cuts(&own, &other, &at);
        if (near.items[i] < culprit &&
            (is_cut || (fabs(triangle_normal(&other).z) < WALL_NZ && crowds(room, &own, &other, &at))) &&
            !solid_is_void_at(solid, near.items[i], triangle_nearest_point(&other, at))) {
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
             !solid_nearest(solid, centre, CHECK_TOLERANCE_MM, &hit))
        findings_add(findings, FAULT_PIERCED_WALL, centre);
    g_free(near.items);
}

/* No column may cut into the obstacle, or come within the clearance of a wall except near an arrival. */
static void check_room(const ColumnCheck *check, const ColumnContacts *arrivals, Findings *findings) {
    const ColumnRules *terms = check->terms;
    double radius = terms->arrival_mm / terms->rules.slope + terms->pillar_blocks * terms->block_mm;
    RoomCheck room = {check, arrivals, grid_make(terms->rules.reach_mm, arrivals->count), radius};
    for (uint32_t i = 0; i < arrivals->count; i++)
        grid_add(&room.grid, i, arrivals->items[i].at);
    findings_check_each(findings, check->mesh->face_count, check_face, &room, check->control);
    grid_clear(&room.grid);
}

static void check_closed(const ColumnCheck *check, Findings *findings) {
    const Mesh *mesh = check->mesh;
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_autofree double *volume = g_new0(double, mesh->vertex_count + 1);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        uint32_t shell = check->shell[mesh->faces[face][0]];
        volume[shell] +=
            vec_dot(vec_sub(triangle.corner[0], mesh_vertex(mesh, shell)), triangle_area_vector(&triangle));
        for (uint32_t k = 0; k < 3; k++)
            if (opposite[3 * face + k] == NO_EDGE)
                findings_add(findings, FAULT_OPEN_SHELL, triangle.corner[k]);
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 at = mesh_vertex(mesh, vertex);
        if (check->shell[vertex] == vertex && !(volume[vertex] > 0))
            findings_add(findings, FAULT_INVERTED_SHELL, at);
        if (at.z < 0)
            findings_add(findings, FAULT_BELOW_PLATE, at);
        if (plate_room_mm(&check->terms->plate, at) < -SNUG_MM)
            findings_add(findings, FAULT_OFF_PLATE, at);
    }
}

/* Only a head at the very gap holds a lowest point. */
static void add_held_areas(const ColumnCheck *check, const ColumnContacts *contacts, Holds *holds,
                           Findings *findings) {
    const Solid *solid = check->part;
    const Rules *rules = &check->terms->rules;
    for (size_t i = 0; i < contacts->count; i++) {
        const ColumnContact *contact = &contacts->items[i];
        Triangle face = mesh_triangle(solid->mesh, contact->face);
        double least_mm = rules->gap_mm - column_rules_girth_mm(check->terms, triangle_normal(&face));
        if (contact->distance_mm < least_mm - CHECK_TOLERANCE_MM || solid_is_blocked(solid, contact->face))
            findings_add(findings, FAULT_CLEARANCE, contact->at);
        LIST_ADD(&holds->areas,
                 (HeldArea){.at = contact->at, .reach_mm = rules->reach_mm, .face = contact->face});
        if (contact->distance_mm <= rules->gap_mm + SNUG_MM)
            LIST_ADD(&holds->grips, (Grip){contact->at.z, contact->face});
    }
}

static bool find_propped_steps(const ColumnCheck *check, Mesh *standing, ColumnContacts *steps,
                               GError **error) {
    const Solid *solid = check->part;
    const ColumnRules *terms = check->terms;
    Solid columns = column_contacts_solid_of(standing, error);
    if (!columns.bvh)
        return false;
    LIST(Facet) facets = {0};
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        Facet facet = {mesh_triangle(solid->mesh, face), face};
        if (rules_overhangs(&terms->rules, mesh_surface_normal(solid->mesh, face)))
            LIST_ADD(&facets, facet);
    }
    column_contacts_of_steps(solid, &columns, facets.items, facets.count, terms, steps, check->control);
    g_free(facets.items);
    bvh_free(columns.bvh);
    return true;
}

/* Whether the gap leaves no room for a column under a point of the part: it is within one gap of the plate,
 * or two of the part below, with the tolerance to which a head follows the surface. */
static bool has_no_room(const ColumnCheck *check, Vec3 at) {
    double gap_mm = check->terms->rules.gap_mm;
    Hit floor;
    return at.z <= gap_mm + lesser(gap_mm / 2, TOUCH_MM) ||
           (solid_cast(check->part, vec_step(at, VEC_DOWN, RESTING_MM), VEC_DOWN, 2 * gap_mm - RESTING_MM,
                       &floor) &&
            floor.normal.z > 0);
}

/* Tries the corners, the sides and the inside of every face of the underside. */
static void add_places_without_room(const ColumnCheck *check, Holds *holds) {
    const Rules *rules = &check->terms->rules;
    Points points = {0};
    for (uint32_t face = 0; face < check->part->mesh->face_count && rules->gap_mm > 0; face++) {
        Triangle triangle = mesh_triangle(check->part->mesh, face);
        if (triangle_normal(&triangle).z >= -VERTICAL_NZ)
            continue;
        points.count = 0;
        for (int side = 0; side < 3; side++) {
            Segment edge = triangle_side(&triangle, side);
            int steps = MAX((int)ceil(4 * plan_distance(edge.from, edge.to) / rules->reach_mm), 1);
            for (int i = 0; i < steps; i++)
                LIST_ADD(&points, vec_mix(edge.from, edge.to, (double)i / steps));
        }
        if (rules_overhangs(rules, triangle_normal(&triangle)))
            column_contacts_sample_face(&triangle, check->terms, &points);
        for (size_t i = 0; i < points.count; i++)
            if (points.items[i].z > RESTING_MM && has_no_room(check, points.items[i]))
                holds_add_wall(holds, points.items[i], face, rules->reach_mm);
    }
    g_free(points.items);
}

/* A step that stands on a column holds as a wall does. So does a place where the gap leaves no room for a
 * head. */
static bool add_areas_held_like_walls(const ColumnCheck *check, Mesh *standing, Holds *holds,
                                      GError **error) {
    ColumnContacts places = {0};
    if (standing->face_count > 0 && !find_propped_steps(check, standing, &places, error))
        return false;
    if (!check->terms->rules.has_tips)
        add_places_without_room(check, holds);
    for (size_t i = 0; i < places.count; i++)
        holds_add_wall(holds, places.items[i].at, places.items[i].face, check->terms->rules.reach_mm);
    g_free(places.items);
    return true;
}

/* Only columns that stand hold anything. */
static bool check_heads(const ColumnCheck *check, Mesh *standing, ColumnContacts *arrivals, Holds *holds,
                        Findings *findings, GError **error) {
    if (!add_areas_held_like_walls(check, standing, holds, error))
        return false;
    ColumnContacts contacts = column_contacts_of_tops(check->part, standing, check->terms, check->control);
    add_held_areas(check, &contacts, holds, findings);
    for (size_t i = 0; i < contacts.count; i++)
        LIST_ADD(arrivals, contacts.items[i]);
    g_free(contacts.items);
    return true;
}

/* The columns together with the footings, which they may stand in; empty if there is no column. */
static Mesh *mesh_of_columns(const Supports *supports) {
    const Mesh *whole = supports->mesh;
    if (supports_count_columns(supports) == 0)
        return mesh_new(0, 0);
    if (supports->beams.count == 0)
        return mesh_ref(supports->mesh);
    Mesh *mesh = mesh_new(whole->vertex_count, whole->face_count);
    mesh->vertex_count = mesh->face_count = 0;
    g_autofree uint32_t *renumbered = g_new0(uint32_t, whole->vertex_count); /* plus one, or 0 */
    for (size_t i = 0; i < supports->solids.count; i++) {
        FaceRange faces = supports->solids.items[i].faces;
        for (size_t corner = 0; corner < 3 * (size_t)faces.count; corner++) {
            uint32_t vertex = whole->faces[faces.first + corner / 3][corner % 3];
            if (!renumbered[vertex]) {
                mesh_set_vertex(mesh, mesh->vertex_count, mesh_vertex(whole, vertex));
                renumbered[vertex] = (uint32_t)++mesh->vertex_count;
            }
            mesh->faces[mesh->face_count + corner / 3][corner % 3] = renumbered[vertex] - 1;
        }
        mesh->face_count += faces.count;
    }
    return mesh;
}

bool check_columns(const Subject *subject, Holds *holds, Findings *findings, GError **error) {
    g_autoptr(Mesh) mesh = mesh_of_columns(subject->supports);
    g_autofree uint32_t *shell = sets_new(mesh->vertex_count);
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++)
        sets_join(shell, mesh->faces[corner / 3][0], mesh->faces[corner / 3][corner % 3]);
    sets_flatten(shell, mesh->vertex_count);
    ColumnCheck check = {subject->part, subject->obstacle, subject->column_rules, subject->control, mesh,
                         shell};

    ColumnContacts arrivals = {0};
    check_closed(&check, findings);
    g_autoptr(Mesh) standing = check_feet(&check, &arrivals, findings, error);
    bool checked = standing && check_heads(&check, standing, &arrivals, holds, findings, error);
    if (checked)
        check_room(&check, &arrivals, findings);
    g_free(arrivals.items);
    return checked;
}
