#include "gui/mailbox.h"

#include <stdatomic.h>

struct Mailbox {
    GSource source;
    _Atomic(void *) letter;
    GFunc deliver;
    void *data;
    GDestroyNotify discard;
};

static void replace_letter(Mailbox *self, void *letter) {
    void *unread = atomic_exchange(&self->letter, letter);
    if (unread)
        self->discard(unread);
}

static gboolean dispatch(GSource *source, GSourceFunc callback G_GNUC_UNUSED, void *data G_GNUC_UNUSED) {
    Mailbox *self = (Mailbox *)source;
    /* The source is reset before the letter is taken, so one that is posted in between is not missed. */
    g_source_set_ready_time(source, -1);
    void *letter = atomic_exchange(&self->letter, NULL);
    if (letter) {
        self->deliver(letter, self->data);
        self->discard(letter);
    }
    return G_SOURCE_CONTINUE;
}

Mailbox *mailbox_new(GFunc deliver, void *data, GDestroyNotify discard) {
    static GSourceFuncs functions = {.dispatch = dispatch};
    Mailbox *self = (Mailbox *)g_source_new(&functions, sizeof *self);
    self->deliver = deliver;
    self->data = data;
    self->discard = discard;
    g_source_attach(&self->source, NULL);
    return self;
}

void mailbox_post(Mailbox *self, void *letter) {
    replace_letter(self, letter);
    g_source_set_ready_time(&self->source, 0);
}

void mailbox_free(Mailbox *self) {
    replace_letter(self, NULL);
    g_source_destroy(&self->source);
    g_source_unref(&self->source);
}
