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

Contacts *contacts_copy(const Contacts *contacts) {
    Contacts *copy = contacts_new(contacts->count);
    for (size_t i = 0; i < contacts->count; i++)
        copy->items[i] = contacts->items[i];
    return copy;
}

Contacts *contacts_present(const Contacts *contacts) {
    Contacts *present = contacts_new(contacts->count);
    present->count = 0;
    for (size_t i = 0; i < contacts->count; i++)
        if (!contact_is_absent(&contacts->items[i]))
            present->items[present->count++] = contacts->items[i];
    return present;
}
