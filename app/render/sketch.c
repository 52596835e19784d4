#include "render/sketch.h"

#include "geometry/solid.h"
#include "render/rods.h"

#define BORDER_SHARE 0.15 /* of the brush's radius: the size of the pieces along a dab's border */

typedef struct {
    Sketch *sketch;
    Stroke stroke; /* on the plate */
} Dab;

static size_t count_strokes(const Edits *edits) {
    return edits ? edits->stroke_count : 0;
}

static size_t strokes_in_common(const Edits *one, const Edits *other) {
    size_t count = 0;
    for (; count < MIN(count_strokes(one), count_strokes(other)); count++) {
        const Stroke *a = &one->strokes[count], *b = &other->strokes[count];
        if (a->paint != b->paint || a->face != b->face || a->radius != b->radius || !vec_equal(a->at, b->at))
            break;
    }
    return count;
}

static bool is_within(const Stroke *stroke, const Triangle *shape) {
    for (int k = 0; k < 3; k++)
        if (vec_distance(shape->corner[k], stroke->at) > stroke->radius)
            return false;
    return true;
}

static void add_piece(const Dab *dab, Triangle shape, Vec3 normal) {
    const Stroke *stroke = &dab->stroke;
    if (vec_distance(triangle_nearest_point(&shape, stroke->at), stroke->at) >= stroke->radius)
        return;
    int longest = 0;
    double length_mm = 0;
    for (int k = 0; k < 3; k++) {
        double side_mm = vec_distance(shape.corner[k], shape.corner[(k + 1) % 3]);
        longest = side_mm > length_mm ? k : longest;
        length_mm = greater(length_mm, side_mm);
    }
    if (length_mm > BORDER_SHARE * stroke->radius && !is_within(stroke, &shape)) {
        Triangle rest = shape;
        int next = (longest + 1) % 3;
        rest.corner[longest] = shape.corner[next] = vec_mix(shape.corner[longest], shape.corner[next], 0.5);
        add_piece(dab, shape, normal);
        add_piece(dab, rest, normal);
    } else if (vec_distance(triangle_centre(&shape), stroke->at) <= stroke->radius) {
        for (int k = 0; k < 3; k++)
            LIST_ADD(&dab->sketch->vertices,
                     surface_vertex(shape.corner[k], normal, tint_of_paint(stroke->paint)));
    }
}

static bool add_face(uint32_t face, void *data) {
    const Dab *dab = data;
    int8_t *covered = &dab->sketch->face_paint[face], paint = (int8_t)(dab->stroke.paint + 1);
    if (*covered == paint)
        return false;
    Triangle shape = mesh_triangle(dab->sketch->solid->mesh, face);
    Vec3 normal = triangle_normal(&shape);
    if (vec_dot(normal, dab->stroke.toward_eye) >= 0) {
        add_piece(dab, shape, normal);
        *covered = (int8_t)(is_within(&dab->stroke, &shape) ? paint : 0);
    }
    return false;
}

static void add_dab(Sketch *self, Stroke stroke, const Placement *placement) {
    stroke.at = placement_to_plate(placement, stroke.at);
    stroke.radius *= placement->pose.scale;
    stroke.toward_eye = pose_turn(&placement->pose, stroke.toward_eye);
    if (!self->face_paint)
        self->face_paint = g_new0(int8_t, self->solid->mesh->face_count);
    bvh_visit_near(self->solid->bvh, stroke.at, stroke.radius, add_face, &(Dab){self, stroke});
}

static bool update_dabs(Sketch *self, const Edits *edits, const Job *shown, const Job *surface) {
    Solid *solid = surface ? surface->solid : NULL;
    size_t first = strokes_in_common(edits, job_edits(shown)), drawn = count_strokes(self->edits);
    size_t vertices_before = self->vertices.count;
    bool anew =
        solid != self->solid || first != self->first_stroke || strokes_in_common(edits, self->edits) < drawn;
    if (anew) {
        solid_unref(self->solid);
        self->solid = solid_ref(solid);
        g_clear_pointer(&self->face_paint, g_free);
        self->vertices.count = 0;
        drawn = self->first_stroke = first;
    }
    for (size_t i = drawn; solid && i < count_strokes(edits); i++)
        if (!edits->strokes[i].is_fill)
            add_dab(self, edits->strokes[i], &surface->placement);
    if (self->vertices.count == vertices_before && (!anew || vertices_before == 0))
        return false;
    g_bytes_unref(self->dabs);
    self->dabs = self->vertices.count
                     ? g_bytes_new(self->vertices.items, self->vertices.count * sizeof(SurfaceVertex))
                     : NULL;
    return true;
}

static bool update_contacts(Sketch *self, const Edits *edits, const Job *shown) {
    bool lagged = self->contacts_lag;
    g_autoptr(GBytes) before = self->hand_contacts;
    g_autoptr(Contacts) contacts = edits_contacts_on_plate(edits, &shown->placement);
    self->hand_contacts = contacts ? rods_of_contacts(contacts, &shown->settings) : NULL;
    self->contacts_lag =
        contacts && (edits_contacts(edits) != edits_contacts(job_edits(shown)) || !shown->contacts);
    return lagged != self->contacts_lag || (lagged && !g_bytes_equal(before, self->hand_contacts));
}

bool sketch_update(Sketch *self, Edits *edits, const Job *shown, const Job *surface) {
    bool changed = update_dabs(self, edits, shown, surface);
    changed |= update_contacts(self, edits, shown);
    edits_ref(edits);
    edits_unref(self->edits);
    self->edits = edits;
    return changed;
}

void sketch_clear(Sketch *self) {
    g_bytes_unref(self->dabs);
    g_bytes_unref(self->hand_contacts);
    edits_unref(self->edits);
    solid_unref(self->solid);
    g_free(self->vertices.items);
    g_free(self->face_paint);
    *self = (Sketch){0};
}
