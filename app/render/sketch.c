/* A quick preview of model/painted.c. A brush stroke is drawn on every face that its ball touches and that
 * points toward the eye, and faces on its border are halved to follow it. Unlike the real paint it does not
 * spread from face to face, and fills are not previewed. */
#include "render/sketch.h"

#include "render/rods.h"

/* The size of the pieces along a stroke's border, as a share of the brush's radius. */
#define BORDER_PIECE_SHARE 0.15

typedef struct {
    Sketch *sketch;
    Stroke stroke; /* in the plate's coordinates */
} Dab;

static void add_piece(const Dab *dab, Triangle shape, Vec3 normal) {
    const Stroke *stroke = &dab->stroke;
    if (!stroke_touches(stroke, &shape))
        return;
    Triangle halves[2];
    if (triangle_halve(&shape, halves) > BORDER_PIECE_SHARE * stroke->radius &&
        !stroke_contains(stroke, &shape)) {
        add_piece(dab, halves[0], normal);
        add_piece(dab, halves[1], normal);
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
        *covered = (int8_t)(stroke_contains(&dab->stroke, &shape) ? paint : 0);
    }
    return false;
}

static void add_dab(Sketch *self, Stroke stroke) {
    if (!self->face_paint)
        self->face_paint = g_new0(int8_t, self->solid->mesh->face_count);
    bvh_visit_near(self->solid->bvh, stroke.at, stroke.radius, add_face, &(Dab){self, stroke});
}

static bool update_dabs(Sketch *self, const Edits *edits, const Job *shown, const Job *surface) {
    Solid *solid = surface ? surface->solid : NULL;
    size_t first = edits_common_strokes(edits, job_edits(shown)), drawn = edits_stroke_count(self->edits);
    size_t vertices_before = self->vertices.count;
    bool anew = solid != self->solid || first != self->first_stroke ||
                edits_common_strokes(edits, self->edits) < drawn;
    if (anew) {
        solid_unref(self->solid);
        self->solid = solid_ref(solid);
        g_clear_pointer(&self->face_paint, g_free);
        self->vertices.count = 0;
        drawn = self->first_stroke = first;
    }
    for (size_t i = drawn; solid && i < edits_stroke_count(edits); i++)
        if (!edits->strokes[i].is_fill)
            add_dab(self, stroke_on_plate(&edits->strokes[i], &surface->placement));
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
