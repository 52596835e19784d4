/* A stroke spreads from one face, so it is enough to find that face again. A fill may have started where the
 * new surface has a hole, or may now be cut in two, so all of its old area is searched. */
#include "model/carry_over.h"

#include "model/painted.h"

/* The two surfaces face alike if the cosine between their normals is higher. */
#define ALIKE_COSINE 0.9

enum {
    MOST_PROBES = 200,
    MOST_FILLS = 16
};

typedef struct {
    Mesh *old;
    const Solid *solid;
    double tolerance_mm;
    LIST(Stroke) strokes;
} Carrier;

typedef struct {
    const Carrier *carrier;
    Vec3 at, normal;
    double distance_mm;
    uint32_t face;
} Match;

static bool try_face(uint32_t face, void *data) {
    Match *match = data;
    Triangle triangle = mesh_triangle(match->carrier->solid->mesh, face);
    double distance_mm = vec_distance(triangle_nearest_point(&triangle, match->at), match->at);
    if (distance_mm < match->distance_mm &&
        vec_dot(triangle_normal(&triangle), match->normal) > ALIKE_COSINE) {
        match->distance_mm = distance_mm;
        match->face = face;
    }
    return false;
}

static bool find_face(const Carrier *carrier, const Triangle *old, Vec3 at, uint32_t *face) {
    Match match = {carrier, at, triangle_normal(old), carrier->tolerance_mm, 0};
    bvh_visit_near(carrier->solid->bvh, at, carrier->tolerance_mm, try_face, &match);
    *face = match.face;
    return match.distance_mm < carrier->tolerance_mm;
}

static bool carry_brush(Carrier *carrier, Stroke stroke) {
    Triangle old = mesh_triangle(carrier->old, stroke.face);
    if (!find_face(carrier, &old, triangle_nearest_point(&old, stroke.at), &stroke.face))
        return false;
    LIST_ADD(&carrier->strokes, stroke);
    return true;
}

/* Flags the faces that a fill covers. */
static void flag_fill(const Mesh *mesh, Stroke fill, bool *is_covered) {
    fill.paint = PAINT_SUPPORT;
    g_autoptr(Edits) alone = edits_with_strokes(NULL, &fill, 1);
    g_autoptr(Painted) painted =
        painted_new(mesh, &(Placement){.pose = POSE_AS_GIVEN}, alone, &(Control){0}, NULL);
    const uint8_t *paints = g_bytes_get_data(painted->paint, NULL);
    for (size_t face = 0; face < mesh->face_count; face++)
        is_covered[face] |= paints[face] != PAINT_NONE;
}

static bool carry_fill(Carrier *carrier, Stroke fill) {
    const Mesh *mesh = carrier->solid->mesh;
    g_autofree bool *was_covered = g_new0(bool, carrier->old->face_count);
    g_autofree bool *is_covered = g_new0(bool, mesh->face_count);
    flag_fill(carrier->old, fill, was_covered);
    size_t covered = 0, fills = 0;
    for (size_t face = 0; face < carrier->old->face_count; face++)
        covered += was_covered[face];
    for (size_t face = 0, seen = 0; face < carrier->old->face_count && fills < MOST_FILLS; face++) {
        if (!was_covered[face] || seen++ % (covered / MOST_PROBES + 1) != 0)
            continue;
        Triangle old = mesh_triangle(carrier->old, face);
        for (int k = 0; k <= 3; k++) {
            Vec3 centre = triangle_centre(&old), probe = k < 3 ? vec_mix(centre, old.corner[k], 0.6) : centre;
            if (!find_face(carrier, &old, probe, &fill.face) || is_covered[fill.face])
                continue;
            LIST_ADD(&carrier->strokes, fill);
            flag_fill(mesh, fill, is_covered);
            fills++;
        }
    }
    return fills > 0;
}

static Contacts *carry_contacts(const Carrier *carrier, const Contacts *old, size_t *lost) {
    Contacts *kept = contacts_new(old ? old->count : 0);
    kept->count = 0;
    for (size_t i = 0; old && i < old->count; i++) {
        Hit hit;
        if (solid_nearest(carrier->solid, old->items[i].at, carrier->tolerance_mm, &hit))
            kept->items[kept->count++].at = hit.at;
        else
            (*lost)++;
    }
    return kept;
}

Edits *carry_over_edits(const Edits *edits, Mesh *old, Mesh *mesh, double tolerance_mm, size_t *lost) {
    Pose pose = edits_pose(edits);
    g_autoptr(Edits) posed = edits_with_pose(NULL, &pose);
    if (!edits || (edits->stroke_count == 0 && !edits_change_contacts(edits)))
        return g_steal_pointer(&posed);
    g_autoptr(Solid) solid = solid_of_shells(mesh, NULL);
    if (!solid) {
        *lost += edits->stroke_count + edits_change_contacts(edits);
        return g_steal_pointer(&posed);
    }
    Carrier carrier = {old, solid, tolerance_mm, {0}};
    for (size_t i = 0; i < edits->stroke_count; i++)
        *lost += !(edits->strokes[i].is_fill ? carry_fill : carry_brush)(&carrier, edits->strokes[i]);
    g_autoptr(Edits) painted = edits_with_strokes(posed, carrier.strokes.items, carrier.strokes.count);
    g_free(carrier.strokes.items);
    g_autoptr(Contacts) added = carry_contacts(&carrier, edits->added, lost);
    g_autoptr(Contacts) deleted = carry_contacts(&carrier, edits->deleted, lost);
    g_autoptr(Contacts) given = carry_contacts(&carrier, edits->contacts, lost);
    g_autoptr(Edits) changed = edits_with_changes(painted, added, deleted);
    return edits_with_contacts(changed, edits->contacts ? given : NULL);
}
