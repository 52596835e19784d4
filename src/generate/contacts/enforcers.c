/* Covers enforcers greedily. Each painted face is halved until a piece is either held whole by one contact or
 * small enough to get a contact at its centre. Distances are measured in space and not in plan, because
 * enforcers may be vertical. */
#include "generate/contacts/enforcers.h"

#include "base/grid.h"

typedef struct {
    const Solid *part;
    const Rules *rules;
    const Control *control;
    LIST(Contact) contacts;
    Grid grid;
} Enforcer;

static void add_contact(Enforcer *enforcer, Contact contact) {
    grid_add(&enforcer->grid, (uint32_t)enforcer->contacts.count, contact.at);
    LIST_ADD(&enforcer->contacts, contact);
}

/* A contact on the far side of a thin wall holds nothing here. */
static bool is_held(const Enforcer *enforcer, Vec3 point, Vec3 normal, double within_mm) {
    for (GridScan scan = grid_scan(&enforcer->grid, point, within_mm); grid_next(&scan);) {
        const Contact *contact = &enforcer->contacts.items[scan.point];
        if (vec_distance(contact->at, point) <= within_mm && vec_dot(contact->normal, normal) > -0.5)
            return true;
    }
    return false;
}

/* Whether there is room for a tip, which the plate or material right in front of the point would deny. */
static bool is_open(const Enforcer *enforcer, Vec3 point, Vec3 normal) {
    return point.z > enforcer->rules->corner_radius_mm &&
           !solid_touches(enforcer->part, vec_step(point, normal, RESTING_MM));
}

static void cover_piece(Enforcer *enforcer, uint32_t face, Vec3 normal, Triangle piece) {
    Vec3 centre = triangle_centre(&piece);
    double radius = 0, cover_radius = enforcer->rules->cover_radius_mm;
    for (int k = 0; k < 3; k++)
        radius = greater(radius, vec_distance(centre, piece.corner[k]));
    if (control_cancelled(enforcer->control) ||
        (radius < cover_radius && is_held(enforcer, centre, normal, cover_radius - radius)))
        return;
    if (radius <= cover_radius / 8) {
        Contact contact = contact_on_face(enforcer->part, face, centre);
        contact.normal = normal;
        if (is_open(enforcer, centre, normal))
            add_contact(enforcer, contact);
        return;
    }
    Triangle halves[2];
    triangle_halve(&piece, halves);
    cover_piece(enforcer, face, normal, halves[0]);
    cover_piece(enforcer, face, normal, halves[1]);
}

Contacts *enforcers_add_contacts(Contacts *contacts, const Solid *part, const Rules *rules,
                                 const Control *control) {
    if (!part->paint)
        return contacts_ref(contacts);
    Enforcer enforcer = {part, rules, control, LIST_WITH_ROOM(Contact, contacts->count),
                         grid_make(rules->cover_radius_mm, contacts->count + (1 << 14))};
    for (size_t i = 0; i < contacts->count; i++)
        add_contact(&enforcer, contacts->items[i]);
    for (uint32_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        Vec3 normal = triangle_normal(&triangle);
        if (solid_paint(part, face) == PAINT_SUPPORT && normal.z < UPWARD_NZ && vec_length(normal) > 0)
            cover_piece(&enforcer, face, normal, triangle);
    }
    Contacts *all = contacts_new(enforcer.contacts.count);
    for (size_t i = 0; i < all->count; i++)
        all->items[i] = enforcer.contacts.items[i];
    g_free(enforcer.contacts.items);
    grid_clear(&enforcer.grid);
    return all;
}
