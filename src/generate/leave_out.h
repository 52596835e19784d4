/* Leaves out the supports that could not be removed, as `cavity_supports=false` asks. Those that hold a face
 * under an enforcer stay. Both functions return a new reference. */
#pragma once

#include "model/contacts.h"
#include "model/settings.h"
#include "model/supports.h"

/* Marks the contacts that the tool does not reach, so that no search spends a beam on them. */
Contacts *leave_out_contacts(const Contacts *contacts, const Solid *part, const Settings *resolved,
                             const Control *control);

/* Drops what is trapped from unmeshed supports, with all that stands on it, and lists in `left_out` what they
 * held. */
Supports *leave_out_trapped(Supports *supports, const Solid *part, const Settings *resolved,
                            const Control *control);
