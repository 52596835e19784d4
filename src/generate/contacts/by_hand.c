#include "generate/contacts/by_hand.h"

#include "generate/contacts/cover.h"

/* Other settings give another cover. Its contact within this many cover radii stands for the deleted one. */
#define SAME_CONTACT_RADII 0.75

/* Given contacts may lie close together, and only the nearest of them is meant. */
static void delete_near(Contacts *contacts, Vec3 place, const Rules *rules) {
    Contact *nearest = NULL;
    double least_mm = SAME_CONTACT_RADII * rules->cover_radius_mm;
    for (Contact *contact = contacts->items; contact < contacts->items + contacts->count; contact++) {
        double distance_mm = vec_distance(contact->at, place);
        if (contact->is_deleted)
            continue;
        nearest = distance_mm < least_mm ? contact : nearest;
        least_mm = lesser(least_mm, distance_mm);
        contact->is_deleted = contact->facet != NO_FACET && distance_mm < by_hand_keep_out_mm(rules);
    }
    if (nearest)
        nearest->is_deleted = true;
}

Contacts *by_hand_apply(const Contacts *contacts, const Contacts *deleted, const Contacts *added,
                        const Solid *part, const Rules *rules, GError **error) {
    g_autoptr(Contacts) adopted = added ? cover_adopt(part, added, error) : contacts_new(0);
    if (!adopted)
        return NULL;
    size_t deletions = deleted ? deleted->count : 0;
    Contacts *all = contacts_new(contacts->count + deletions + adopted->count);
    for (all->count = 0; all->count < contacts->count; all->count++)
        all->items[all->count] = contacts->items[all->count];
    for (size_t i = 0; i < deletions; i++) {
        Hit hit;
        if (!solid_nearest(part, deleted->items[i].at, rules->cover_radius_mm + rules->gap_mm, &hit))
            continue;
        delete_near(all, hit.at, rules);
        Contact *place = &all->items[all->count++];
        *place = contact_on_face(part, hit.face, hit.at);
        place->normal = hit.normal;
        place->is_deleted = true;
    }
    for (size_t i = 0; i < adopted->count; i++)
        all->items[all->count++] = adopted->items[i];
    return all;
}

Points by_hand_deleted_places(const Contacts *contacts) {
    Points places = {0};
    for (size_t i = 0; i < contacts->count; i++)
        if (contacts->items[i].is_deleted)
            LIST_ADD(&places, contacts->items[i].at);
    return places;
}
