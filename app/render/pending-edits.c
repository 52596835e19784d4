/* A quick preview of model/painted.c. A brush stroke is drawn on every face that its ball touches and that
 * points toward the eye, and faces on its border are halved to follow it. Unlike the real paint it does not
 * spread from face to face, and fills are not previewed. */
#include "render/pending-edits.h"

/* The size of the pieces along a stroke's border, as a share of the brush's radius. */
#define BORDER_PIECE_SHARE 0.15

typedef struct {
    PendingEdits *pending;
    Stroke stroke; /* in the plate's coordinates */
} Brush;

static void add_piece(const Brush *brush, Triangle shape, Vec3 normal) {
    const Stroke *stroke = &brush->stroke;
    if (!stroke_touches(stroke, &shape))
        return;
    Triangle halves[2];
    if (triangle_halve(&shape, halves) > BORDER_PIECE_SHARE * stroke->radius &&
        !stroke_contains(stroke, &shape)) {
        add_piece(brush, halves[0], normal);
        add_piece(brush, halves[1], normal);
    } else if (vec_distance(triangle_centre(&shape), stroke->at) <= stroke->radius) {
        for (int k = 0; k < 3; k++)
            LIST_ADD(&brush->pending->vertices,
                     surface_vertex(shape.corner[k], normal, surface_tint_of_paint(stroke->paint)));
    }
}

static bool add_face(uint32_t face, void *data) {
    const Brush *brush = data;
    int8_t *covered = &brush->pending->face_paint[face], paint = (int8_t)(brush->stroke.paint + 1);
    if (*covered == paint)
        return false;
    Triangle shape = mesh_triangle(brush->pending->solid->mesh, face);
    Vec3 normal = triangle_normal(&shape);
    if (vec_dot(normal, brush->stroke.toward_eye) >= 0) {
        add_piece(brush, shape, normal);
        *covered = (int8_t)(stroke_contains(&brush->stroke, &shape) ? paint : 0);
    }
    return false;
}

static void add_stroke(PendingEdits *self, Stroke stroke) {
    if (!self->face_paint)
        self->face_paint = g_new0(int8_t, self->solid->mesh->face_count);
    bvh_visit_near(self->solid->bvh, stroke.at, stroke.radius, add_face, &(Brush){self, stroke});
}

static bool update_paint(PendingEdits *self, const Edits *edits, const Job *shown, const Job *surface) {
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
            add_stroke(self, stroke_on_plate(&edits->strokes[i], &surface->placement));
    if (self->vertices.count == vertices_before && (!anew || vertices_before == 0))
        return false;
    g_bytes_unref(self->paint);
    self->paint = self->vertices.count
                      ? g_bytes_new(self->vertices.items, self->vertices.count * sizeof(SurfaceVertex))
                      : NULL;
    return true;
}

static bool update_contacts(PendingEdits *self, const Edits *edits, const Job *shown) {
    bool were_stale = self->contacts_are_stale;
    g_autoptr(GBytes) before = self->hand_contacts;
    g_autoptr(Contacts) contacts = edits_contacts_on_plate(edits, &shown->placement);
    self->hand_contacts = contacts ? scene_contact_rods(contacts, &shown->settings) : NULL;
    self->contacts_are_stale =
        contacts && (edits_contacts(edits) != edits_contacts(job_edits(shown)) || !shown->contacts);
    return were_stale != self->contacts_are_stale ||
           (were_stale && !g_bytes_equal(before, self->hand_contacts));
}

bool pending_edits_update(PendingEdits *self, Edits *edits, const Job *shown, const Job *surface) {
    g_assert(!surface || surface->solid);
    bool changed = update_paint(self, edits, shown, surface);
    changed |= update_contacts(self, edits, shown);
    edits_ref(edits);
    edits_unref(self->edits);
    self->edits = edits;
    return changed;
}

void pending_edits_clear(PendingEdits *self) {
    g_bytes_unref(self->paint);
    g_bytes_unref(self->hand_contacts);
    edits_unref(self->edits);
    solid_unref(self->solid);
    g_free(self->vertices.items);
    g_free(self->face_paint);
    *self = (PendingEdits){0};
}
