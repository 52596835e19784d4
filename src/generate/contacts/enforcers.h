/* Adds contacts for enforcers: the faces that the user has painted for support. */
#pragma once

#include "geometry/solid.h"
#include "model/contacts.h"
#include "model/rules.h"

/* No tip can reach a face whose normal has a higher z than this. It is just above zero, so that a vertical
 * wall can be reached despite rounding. */
#define UPWARD_NZ 0.01

/* Returns the given contacts, followed by as many more as it takes to bring every enforcer within the cover
 * radius of one. Enforcers that face upward get none. */
Contacts *enforcers_add_contacts(Contacts *contacts, const Solid *part, const Rules *rules,
                                 const Control *control);
