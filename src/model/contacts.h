/* The points at which supports touch the part. */
#pragma once

#include "base/shared.h"
#include "geometry/solid.h"

#define NO_FACET UINT32_MAX
#define NO_ISLAND UINT32_MAX

/* A contact that comes from the user or from a project has only `at` and `normal`. */
typedef struct {
    Vec3 at;
    Vec3 normal; /* of the surface, pointing out of the part; not set while in a ContactSet */
    uint32_t face, downskin;
    uint32_t facet;  /* the overhanging facet that it lies on; with NO_FACET it cannot move */
    uint32_t island; /* the island that it must stay on, or NO_ISLAND */
    bool removed;    /* marks a vacant slot in a ContactSet */
    /* Such a contact gets no support, and no other takes its place: */
    bool is_deleted;  /* by the user */
    bool is_left_out; /* as its support could not be removed */
} Contact;

static inline bool contact_is_absent(const Contact *contact) {
    return contact->is_deleted || contact->is_left_out;
}

/* A contact that is tied to no facet and no island. Its normal is left for the caller to set. */
static inline Contact contact_on_face(const Solid *part, uint32_t face, Vec3 at) {
    return (Contact){
        .at = at, .face = face, .downskin = part->downskin[face], .facet = NO_FACET, .island = NO_ISLAND};
}

typedef struct Contacts {
    Contact *items;
    size_t count;
} Contacts;

DECLARE_SHARED(Contacts, contacts)

/* Returns `count` zeroed contacts for the caller to fill. The caller may lower the count afterwards. */
Contacts *contacts_new(size_t count);

Contacts *contacts_copy(const Contacts *contacts);

/* A copy without the contacts that are absent. */
Contacts *contacts_present(const Contacts *contacts);
