/* Contacts that the paint asks for, beyond those that the overhangs need. */
#pragma once

#include "geometry/solid.h"
#include "model/contacts.h"
#include "model/rules.h"

/* No tip reaches a face whose normal has a higher z. A vertical wall still counts, whatever the rounding. */
#define UPWARD_NZ 0.01

/* The contacts, and as many more as bring every face that is painted for support, and does not face up,
 * within a contact's hold. */
Contacts *enforcers_add_contacts(Contacts *contacts, const Solid *part, const Rules *rules,
                                 const Control *control);
