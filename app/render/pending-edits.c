/* A quick preview of model/painted.c. A brush stroke is drawn on every face that its ball touches and that
 * points toward the eye, and faces on its border are halved to follow it. Unlike the real paint it does not
 * spread from face to face, and fills are not previewed. */
#include "render/pending-edits.h"

/* The size of the pieces along a stroke's border, as a share of the brush's radius. */
#define BORDER_PIECE_SHARE 0.15

/* A marker is stored in floats, and a job moves an added contact onto the surface. */
#define SAME_MARKER_MM 0.02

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

static bool is_listed(const Contacts *list, Vec3 at) {
    for (size_t i = 0; list && i < list->count; i++)
        if (vec_equal(list->items[i].at, at))
            return true;
    return false;
}

/* The contacts of one list that the other lacks, on the plate. Either list may be NULL. */
static Contacts *only_in(const Contacts *list, const Contacts *other, const Job *job) {
    g_autoptr(Contacts) rest = contacts_new(list ? list->count : 0);
    rest->count = 0;
    for (size_t i = 0; list && i < list->count; i++)
        if (!is_listed(other, list->items[i].at))
            rest->items[rest->count++] = list->items[i];
    return edits_contacts_on_plate(rest, &job->placement);
}

static void append_markers(GByteArray *rods, GBytes *more) {
    if (more)
        g_byte_array_append(rods, g_bytes_get_data(more, NULL), (guint)g_bytes_get_size(more));
}

/* The tip that each of the job's contacts has got first, or NO_NODE. Mending may add more tips for a contact.
 */
static int32_t *find_own_tips(const Scene *scene) {
    size_t count = scene->job->contacts ? scene->job->contacts->count : 0;
    int32_t *tips = g_new(int32_t, count + 1);
    for (size_t i = 0; i < count; i++)
        tips[i] = NO_NODE;
    for (size_t i = scene->supports && count > 0 ? scene->supports->nodes.count : 0; i-- > 0;)
        if (scene->supports->nodes.items[i].kind == NODE_TIP)
            tips[scene->supports->nodes.items[i].contact] = (int32_t)i;
    return tips;
}

/* Goes from where a contact was placed to where its tip has slid, or back. Any other point stays as it is. */
static Vec3 follow_slide(const Scene *scene, Vec3 at, bool back) {
    const Contacts *contacts = scene->job->contacts;
    g_autofree int32_t *tips = find_own_tips(scene);
    for (size_t i = 0; contacts && i < contacts->count; i++) {
        if (tips[i] == NO_NODE)
            continue;
        Vec3 placed = contacts->items[i].at, slid = scene->supports->nodes.items[tips[i]].at;
        if (vec_distance(back ? slid : placed, at) < SAME_MARKER_MM)
            return back ? placed : slid;
    }
    return at;
}

Edits *pending_edits_delete_marker(const Edits *edits, const Scene *shown, Vec3 marker) {
    return edits_deleting_contact(
        edits, placement_to_part(&shown->job->placement, follow_slide(shown, marker, true)), SAME_MARKER_MM);
}

static void remove_markers(GByteArray *rods, const Contacts *places, const Scene *shown) {
    for (size_t k = 0; k < places->count; k++) {
        Vec3 marker = follow_slide(shown, places->items[k].at, false);
        for (guint i = rods->len / sizeof(Rod); i-- > 0;)
            if (vec_distance(rod_end_at(((const Rod *)rods->data)[i].upper), marker) < SAME_MARKER_MM)
                g_byte_array_remove_range(rods, i * sizeof(Rod), sizeof(Rod));
    }
}

/* The scene's markers, with what has been deleted and added since. */
static GBytes *edited_markers(const Edits *edits, const Scene *shown) {
    const Job *job = shown->job;
    Edits none = {0};
    const Edits *now = edits ? edits : &none,
                *taken_in = job->contacts && job_edits(job) ? job_edits(job) : &none;
    if (edits_same_contacts(now, taken_in))
        return NULL;
    bool is_anew = now->contacts && now->contacts != taken_in->contacts;
    taken_in = is_anew ? &none : taken_in;
    g_autoptr(Contacts) given = only_in(is_anew ? now->contacts : NULL, NULL, job);
    g_autoptr(Contacts) deleted = only_in(now->deleted, taken_in->deleted, job);
    g_autoptr(Contacts) taken_back = only_in(taken_in->added, now->added, job);
    g_autoptr(Contacts) added = only_in(now->added, taken_in->added, job);
    g_autoptr(GBytes) given_markers = scene_contact_rods(given, &job->settings);
    g_autoptr(GBytes) added_markers = scene_contact_rods(added, &job->settings);
    GByteArray *rods = g_byte_array_new();
    append_markers(rods, is_anew ? given_markers : shown->arrays[ARRAY_CONTACTS]);
    remove_markers(rods, deleted, shown);
    remove_markers(rods, taken_back, shown);
    append_markers(rods, added_markers);
    return g_byte_array_free_to_bytes(rods);
}

static bool update_contacts(PendingEdits *self, const Edits *edits, const Scene *shown) {
    g_autoptr(GBytes) before = self->contacts;
    self->contacts = edited_markers(edits, shown);
    return before && self->contacts ? !g_bytes_equal(before, self->contacts) : before != self->contacts;
}

bool pending_edits_update(PendingEdits *self, Edits *edits, const Scene *shown, const Job *surface) {
    g_assert(!surface || surface->solid);
    bool changed = update_paint(self, edits, shown->job, surface);
    changed |= update_contacts(self, edits, shown);
    edits_ref(edits);
    edits_unref(self->edits);
    self->edits = edits;
    return changed;
}

void pending_edits_clear(PendingEdits *self) {
    g_bytes_unref(self->paint);
    g_bytes_unref(self->contacts);
    edits_unref(self->edits);
    solid_unref(self->solid);
    g_free(self->vertices.items);
    g_free(self->face_paint);
    *self = (PendingEdits){0};
}
