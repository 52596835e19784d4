/* Places contacts so that every overhang is held. */
#pragma once

#include "contacts/contacts.h"
#include "contacts/demand.h"

/* A stop ends the searches early; the cover is whole all the same. */
Contacts *cover_place(const Demand *demand, const Settings *settings, const Control *control);

/* Moves given points onto the surface. Fails if one is not on the part. */
Contacts *cover_adopt(const Solid *solid, const Contacts *given, GError **error);
