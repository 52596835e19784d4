/* Covers the overhangs with contacts: first the lowest points, then the hanging edges, then the faces, which
 * get a periodic pattern that is patched along its rim. The order is that of Zhang et al., "Support point
 * determination for support structure design in additive manufacturing", 2021. Thinning the cover afterwards
 * goes beyond the paper. */
#include "generate/contacts/cover.h"

#include "base/error.h"
#include "base/number.h"
#include "generate/contacts/enforcers.h"
#include "generate/contacts/holes.h"
#include "generate/contacts/pattern.h"
#include "generate/contacts/relax.h"

/* A given contact may be this far from the surface. */
#define ADOPT_WITHIN_MM 0.1
/* A given contact this close to the border of a blocker counts as outside it. */
#define ON_BORDER_MM 0.001

/* A steep face is a flank if it continues this far below a contact. */
#define FLANK_MM 0.2

/* On the very border of a fold, a contact may have material right under it and so no room for a tip. This
 * draws each such contact toward the middle of its facet, and returns them as they were before. */
static ContactSet free_resting_contacts(const CoverArea *cover_area, ContactSet *placed) {
    enum {
        DOUBLINGS = 6
    };
    ContactSet moved = contact_set_make(cover_area, 0);
    for (uint32_t i = 0; i < placed->list.count; i++) {
        Contact contact = placed->list.items[i];
        if (contact.removed || contact.island != NO_ISLAND ||
            !overhangs_point_rests(cover_area->part, &cover_area->rules, contact.at))
            continue;
        contact_set_add(&moved, contact);
        Vec3 border = contact.at,
             middle = triangle_centre(&cover_area->overhangs->facets.items[contact.facet].shape);
        for (int k = DOUBLINGS;
             k >= 0 && overhangs_point_rests(cover_area->part, &cover_area->rules, contact.at); k--)
            contact.at = vec_mix(border, middle, ldexp(1, -k));
        contact_set_replace(placed, i, contact);
    }
    return moved;
}

static Contacts *contacts_of(const CoverArea *cover_area, const ContactSet *placed) {
    Contacts *contacts = contacts_new(placed->list.count);
    contacts->count = 0;
    for (size_t i = 0; i < placed->list.count; i++) {
        Contact contact = placed->list.items[i];
        if (contact.removed)
            continue;
        contact.normal = cover_area_normal(cover_area, &contact);
        contacts->items[contacts->count++] = contact;
    }
    return contacts;
}

Contacts *cover_place(CoverArea *cover_area, const Settings *settings, const Control *control) {
    ContactSet placed = contact_set_make(cover_area, cover_area->tiles.count / 2);
    holes_patch_islands(cover_area, &placed, true);
    holes_patch_samples(cover_area, &placed, true, control);
    pattern_place(cover_area, &placed, settings, control);
    holes_patch_islands(cover_area, &placed, false);
    holes_patch_samples(cover_area, &placed, false, control);
    holes_fill(cover_area, &placed, NULL, control);
    if (settings->thin_contacts && !control_stopped(control)) {
        relaxer_thin(cover_area, &placed, settings, control);
        holes_close(cover_area, &placed, control);
    }
    ContactSet vacated = free_resting_contacts(cover_area, &placed);
    if (vacated.list.count > 0)
        holes_fill(cover_area, &placed, &vacated, control);
    contact_set_clear(&vacated);
    Contacts *contacts = contacts_of(cover_area, &placed);
    contact_set_clear(&placed);
    return contacts;
}

/* On a flank the end of a tip follows the surface, but under a point or a keel it is level. */
static Vec3 tip_normal(const Solid *part, const Hit *hit) {
    Hit below;
    bool is_on_a_flank = hit->normal.z < UPWARD_NZ &&
                         solid_nearest(part, vec_step(hit->at, VEC_DOWN, FLANK_MM), FLANK_MM, &below) &&
                         below.at.z < hit->at.z - 0.8 * FLANK_MM && vec_dot(below.normal, hit->normal) > 0.9;
    return hit->normal.z < STEEP_NZ || is_on_a_flank ? hit->normal : VEC_DOWN;
}

typedef struct {
    const Solid *part;
    Hit *hit;
} Adoption;

/* Moves a contact from the very border of a blocker to the unblocked face beside it. */
static bool take_open_face(uint32_t face, void *data) {
    const Adoption *adoption = data;
    Triangle triangle = mesh_triangle(adoption->part->mesh, face);
    Vec3 at = triangle_nearest_point(&triangle, adoption->hit->at), normal = triangle_normal(&triangle);
    if (solid_is_blocked(adoption->part, face) || normal.z > UPWARD_NZ ||
        vec_distance(at, adoption->hit->at) > ON_BORDER_MM)
        return false;
    *adoption->hit = (Hit){.at = at, .normal = normal, .face = face};
    return true;
}

Contacts *cover_adopt(const Solid *part, const Contacts *given, GError **error) {
    g_autoptr(Contacts) contacts = contacts_new(given->count);
    contacts->count = 0;
    for (size_t i = 0; i < given->count; i++) {
        Vec3 at = given->items[i].at;
        Hit hit;
        if (!solid_nearest(part, at, ADOPT_WITHIN_MM, &hit)) {
            g_autofree char *place = number_point_text(at);
            g_set_error(
                error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT,
                "Contact %zu, at %s, is not on the part. Contacts are given with the part at its lift.",
                i + 1, place);
            return NULL;
        }
        if (solid_is_blocked(part, hit.face) &&
            !bvh_visit_near(part->bvh, hit.at, ON_BORDER_MM, take_open_face, &(Adoption){part, &hit}))
            continue;
        Contact contact = contact_on_face(part, hit.face, hit.at);
        contact.normal = tip_normal(part, &hit);
        contacts->items[contacts->count++] = contact;
    }
    return g_steal_pointer(&contacts);
}
