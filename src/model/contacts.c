#include "model/contacts.h"

static void contacts_clear(Contacts *contacts) {
    g_free(contacts->items);
}

DEFINE_SHARED(Contacts, contacts, contacts_clear)

Contacts *contacts_new(size_t count) {
    Contacts *contacts = g_atomic_rc_box_new0(Contacts);
    contacts->items = g_new0(Contact, count + 1);
    contacts->count = count;
    return contacts;
}
