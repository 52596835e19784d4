#include "generate/contacts/enforcers.h"

#include "generate/contacts/cover_area.h"

typedef struct {
    const Solid *solid;
    const Rules *rules;
    const Control *control;
    LIST(Contact) contacts;
    Grid grid;
} Wishing;

static void add_contact(Wishing *wishing, Contact contact) {
    grid_add(&wishing->grid, (uint32_t)wishing->contacts.count, contact.at);
    LIST_ADD(&wishing->contacts, contact);
}

/* A contact on the far side of a thin wall holds nothing here. */
static bool is_held(const Wishing *wishing, Vec3 point, Vec3 normal, double within_mm) {
    for (GridScan scan = grid_scan(&wishing->grid, point, within_mm); grid_next(&scan);) {
        const Contact *contact = &wishing->contacts.items[scan.point];
        if (vec_distance(contact->at, point) <= within_mm && vec_dot(contact->normal, normal) > -0.5)
            return true;
    }
    return false;
}

/* The plate, or material right in front of the point, leaves no room for a tip. */
static bool is_open(const Wishing *wishing, Vec3 point, Vec3 normal) {
    return point.z > wishing->rules->corner_radius_mm &&
           !solid_touches(wishing->solid, vec_step(point, normal, RESTING_MM));
}

static void cover(Wishing *wishing, uint32_t face, Vec3 normal, Triangle piece) {
    Vec3 centre = triangle_centre(&piece);
    double radius = 0, longest_mm = 0, hold = wishing->rules->cover_radius_mm;
    int longest = 0;
    for (int k = 0; k < 3; k++) {
        radius = greater(radius, vec_distance(centre, piece.corner[k]));
        double length = vec_distance(piece.corner[k], piece.corner[(k + 1) % 3]);
        longest = length > longest_mm ? k : longest;
        longest_mm = greater(longest_mm, length);
    }
    if (control_cancelled(wishing->control) ||
        (radius < hold && is_held(wishing, centre, normal, hold - radius)))
        return;
    if (radius <= hold / 8) {
        if (is_open(wishing, centre, normal))
            add_contact(wishing, (Contact){centre, normal, face, NO_FACET, NO_ISLAND});
        return;
    }
    int next = (longest + 1) % 3;
    Triangle other = piece;
    piece.corner[next] = other.corner[longest] = vec_mix(piece.corner[longest], piece.corner[next], 0.5);
    cover(wishing, face, normal, piece);
    cover(wishing, face, normal, other);
}

Contacts *enforcers_add_contacts(Contacts *contacts, const Solid *solid, const Rules *rules,
                                 const Control *control) {
    if (!solid->paint)
        return contacts_ref(contacts);
    Wishing wishing = {solid, rules, control, LIST_WITH_ROOM(Contact, contacts->count),
                       grid_make(rules->cover_radius_mm, contacts->count + (1 << 14))};
    for (size_t i = 0; i < contacts->count; i++)
        add_contact(&wishing, contacts->items[i]);
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(solid->mesh, face);
        Vec3 normal = triangle_normal(&triangle);
        if (solid_paint(solid, face) == PAINT_SUPPORT && normal.z < UPWARD_NZ && vec_length(normal) > 0)
            cover(&wishing, face, normal, triangle);
    }
    Contacts *all = contacts_new(wishing.contacts.count);
    for (size_t i = 0; i < all->count; i++)
        all->items[i] = wishing.contacts.items[i];
    g_free(wishing.contacts.items);
    grid_clear(&wishing.grid);
    return all;
}
