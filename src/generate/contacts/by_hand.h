/* Applies the contacts that the user has added and deleted to those that were placed or given. */
#pragma once

#include "geometry/polygon.h"
#include "model/contacts.h"
#include "model/rules.h"

/* `deleted` and `added` are in the plate's coordinates, and either may be NULL. A deleted contact stays in
 * the list with its flag, so that later stages leave its place empty. Fails if an added one is not on the
 * part. */
Contacts *by_hand_apply(const Contacts *contacts, const Contacts *deleted, const Contacts *added,
                        const Solid *part, const Rules *rules, GError **error);

/* The places of the deleted contacts. The caller frees the items. */
Points by_hand_deleted_places(const Contacts *contacts);

/* No placed contact stays, or slides, this near to a deleted one. */
static inline double by_hand_keep_out_mm(const Rules *rules) {
    return rules->cover_radius_mm / 2;
}
