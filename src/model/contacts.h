/* The points at which supports touch the part. */
#pragma once

#include "base/shared.h"
#include "base/vec.h"

#include <stdint.h>

typedef struct {
    Vec3 at;
    Vec3 normal; /* of the surface there, out of the part */
    uint32_t face;
    uint32_t facet, island; /* as in a Site, for contacts that the engine placed */
} Contact;

typedef struct Contacts {
    Contact *items;
    size_t count;
} Contacts;

DECLARE_SHARED(Contacts, contacts)

/* Zeroed, for the caller to fill. The count may be lowered afterwards. */
Contacts *contacts_new(size_t count);
