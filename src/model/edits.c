#include "model/edits.h"

static bool strokes_equal(const Stroke *a, const Stroke *b) {
    return a->paint == b->paint && a->face == b->face && a->is_fill == b->is_fill &&
           a->crease_deg == b->crease_deg && a->radius == b->radius && vec_equal(a->at, b->at) &&
           vec_equal(a->toward_eye, b->toward_eye);
}

Stroke stroke_on_plate(const Stroke *stroke, const Placement *placement) {
    Stroke placed = *stroke;
    placed.at = placement_to_plate(placement, stroke->at);
    placed.radius *= placement->pose.scale;
    placed.toward_eye = pose_turn(&placement->pose, stroke->toward_eye);
    return placed;
}

bool stroke_touches(const Stroke *stroke, const Triangle *triangle) {
    return vec_distance(triangle_nearest_point(triangle, stroke->at), stroke->at) < stroke->radius;
}

bool stroke_contains(const Stroke *stroke, const Triangle *triangle) {
    for (int k = 0; k < 3; k++)
        if (vec_distance(triangle->corner[k], stroke->at) > stroke->radius)
            return false;
    return true;
}

static void edits_clear(Edits *edits) {
    g_free(edits->strokes);
    contacts_unref(edits->contacts);
    contacts_unref(edits->added);
    contacts_unref(edits->deleted);
}

DEFINE_SHARED(Edits, edits, edits_clear)

static Edits or_none(const Edits *edits) {
    return edits ? *edits : (Edits){.pose = POSE_AS_GIVEN};
}

static Edits *edits_new(Edits value) {
    value.strokes = g_memdup2(value.strokes, value.stroke_count * sizeof *value.strokes);
    contacts_ref(value.contacts);
    contacts_ref(value.added);
    contacts_ref(value.deleted);
    return g_atomic_rc_box_dup(sizeof value, &value);
}

Pose edits_pose(const Edits *edits) {
    return or_none(edits).pose;
}

size_t edits_stroke_count(const Edits *edits) {
    return edits ? edits->stroke_count : 0;
}

Contacts *edits_contacts(const Edits *edits) {
    return or_none(edits).contacts;
}

bool edits_change_contacts(const Edits *edits) {
    return !edits_same_contacts(edits, NULL);
}

Contacts *edits_contacts_on_plate(const Contacts *on_part, const Placement *placement) {
    Contacts *on_plate = on_part ? contacts_new(on_part->count) : NULL;
    for (size_t i = 0; on_part && i < on_part->count; i++)
        on_plate->items[i].at = placement_to_plate(placement, on_part->items[i].at);
    return on_plate;
}

Edits *edits_with_pose(const Edits *edits, const Pose *pose) {
    Edits next = or_none(edits);
    if (!pose_equal(&next.pose, pose))
        next.contacts = next.added = next.deleted = NULL;
    next.pose = *pose;
    return edits_new(next);
}

Edits *edits_with_strokes(const Edits *edits, const Stroke *more, size_t count) {
    Edits *next = edits_new(or_none(edits));
    next->strokes = g_renew(Stroke, next->strokes, next->stroke_count + count);
    for (size_t i = 0; i < count; i++)
        next->strokes[next->stroke_count++] = more[i];
    return next;
}

Edits *edits_without_paint(const Edits *edits) {
    Edits next = or_none(edits);
    next.stroke_count = 0;
    return edits_new(next);
}

Edits *edits_with_contacts(const Edits *edits, Contacts *contacts) {
    Edits next = or_none(edits);
    next.contacts = contacts;
    return edits_new(next);
}

Edits *edits_with_changes(const Edits *edits, Contacts *added, Contacts *deleted) {
    Edits next = or_none(edits);
    next.added = added && added->count > 0 ? added : NULL;
    next.deleted = deleted && deleted->count > 0 ? deleted : NULL;
    return edits_new(next);
}

Edits *edits_with_automatic_contacts(const Edits *edits) {
    Edits next = or_none(edits);
    next.contacts = next.added = next.deleted = NULL;
    return edits_new(next);
}

static Contacts *with_one_more(const Contacts *contacts, Vec3 at) {
    size_t count = contacts ? contacts->count : 0;
    Contacts *more = contacts_new(count + 1);
    for (size_t i = 0; i < count; i++)
        more->items[i] = contacts->items[i];
    more->items[count].at = at;
    return more;
}

Edits *edits_adding_contact(const Edits *edits, Vec3 at) {
    g_autoptr(Contacts) added = with_one_more(or_none(edits).added, at);
    return edits_with_changes(edits, added, or_none(edits).deleted);
}

Edits *edits_deleting_contact(const Edits *edits, Vec3 at, double slack_mm) {
    Edits was = or_none(edits);
    for (size_t i = was.added ? was.added->count : 0; i-- > 0;) {
        if (vec_distance(was.added->items[i].at, at) * was.pose.scale > slack_mm)
            continue;
        g_autoptr(Contacts) added = contacts_copy(was.added);
        added->items[i] = added->items[--added->count];
        return edits_with_changes(edits, added, was.deleted);
    }
    g_autoptr(Contacts) deleted = with_one_more(was.deleted, at);
    return edits_with_changes(edits, was.added, deleted);
}

size_t edits_common_strokes(const Edits *a, const Edits *b) {
    if (!a || !b)
        return 0;
    size_t count = 0;
    while (count < MIN(a->stroke_count, b->stroke_count) &&
           strokes_equal(&a->strokes[count], &b->strokes[count]))
        count++;
    return count;
}

bool edits_same_surface(const Edits *a, const Edits *b) {
    Edits first = or_none(a), second = or_none(b);
    return pose_equal(&first.pose, &second.pose) && first.stroke_count == second.stroke_count &&
           edits_common_strokes(a, b) == first.stroke_count;
}

bool edits_same_contacts(const Edits *a, const Edits *b) {
    Edits first = or_none(a), second = or_none(b);
    return first.contacts == second.contacts && first.added == second.added &&
           first.deleted == second.deleted;
}

const char *paint_key(Paint paint) {
    static const char *const keys[PAINT_COUNT] = {[PAINT_NONE] = "none",
                                                  [PAINT_SUPPORT] = "support",
                                                  [PAINT_NO_SUPPORT] = "no_support",
                                                  [PAINT_NO_FEET] = "no_feet",
                                                  [PAINT_MACHINED] = "machined"};
    g_assert(paint < PAINT_COUNT);
    return keys[paint];
}
