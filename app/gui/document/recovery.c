/* A copy is a project without a result, NAME.3mf, beside NAME.3mf.uri, which names the file it stands for. */
#include "gui/document/recovery.h"

#include "gui/document/private.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define LEAST_DELAY_MS 1000
#define REST_PER_WORK 10 /* so that copying a huge part takes a small share of the time */

struct Recovery {
    EspalierDocument *document;
    GFile *copy; /* NULL while there is none */
    GFile *restoring;
    JobRequest copied;
    Worker *writer;
    guint timer;
    int64_t started_at_us, work_us;
    bool has_complained;
};

static char *folder_path(void) {
    return g_build_filename(g_get_user_state_dir(), "espalier", "recovery", NULL);
}

static char *note_path(GFile *copy) {
    return g_strconcat(g_file_peek_path(copy), ".uri", NULL);
}

static void remove_copy(GFile *copy) {
    g_autofree char *note = note_path(copy);
    g_unlink(g_file_peek_path(copy));
    g_unlink(note);
}

static void let_go(Recovery *self) {
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->writer, worker_free);
    g_clear_object(&self->copy);
    job_request_clear(&self->copied);
}

static void on_changed(Recovery *self);

static void on_written(const Snapshot *last, void *data) {
    Recovery *self = data;
    g_clear_pointer(&self->writer, worker_free);
    self->work_us = g_get_monotonic_time() - self->started_at_us;
    if (last->error && !self->has_complained) {
        g_autofree char *message =
            g_strdup_printf(_("Unsaved work would not survive a crash. %s"), last->error->message);
        self->has_complained = true;
        espalier_document_fail(self->document, message);
    }
    on_changed(self);
}

static bool is_behind(const Recovery *self) {
    return espalier_document_get_status(self->document).modified &&
           !orders_agree(&self->copied, &self->document->present);
}

static void start_writing(Recovery *self) {
    g_autofree char *folder = folder_path();
    g_mkdir_with_parents(folder, 0700);
    if (!self->copy) {
        g_autofree char *name = g_uuid_string_random();
        g_autofree char *path = g_strdup_printf("%s/%s.3mf", folder, name);
        self->copy = g_file_new_for_path(path);
    }
    GFile *project = self->document->project;
    g_autofree char *uri = g_file_get_uri(project ? project : self->document->source);
    g_autofree char *note = note_path(self->copy);
    /* Whatever stops the note stops the copy too, and is reported for that. */
    g_file_set_contents_full(note, uri, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL);
    job_request_clear(&self->copied);
    self->copied = request_with_result(&self->document->present, NULL);
    self->started_at_us = g_get_monotonic_time();
    self->writer = worker_write(&self->copied, (Target){.output = OUTPUT_PROJECT}, self->copy,
                                (Listener){on_written, self});
}

static gboolean on_time(void *data) {
    Recovery *self = data;
    self->timer = 0;
    if (is_behind(self))
        start_writing(self);
    return G_SOURCE_REMOVE;
}

static void on_changed(Recovery *self) {
    if (self->writer)
        return;
    if (self->copy && !espalier_document_get_status(self->document).modified) {
        remove_copy(self->copy);
        let_go(self);
    } else if (!self->timer && is_behind(self)) {
        self->timer =
            g_timeout_add((guint)MAX(LEAST_DELAY_MS, REST_PER_WORK * self->work_us / 1000), on_time, self);
    }
}

static void drop_copy(Recovery *self) {
    g_clear_pointer(&self->writer, worker_free);
    if (self->copy)
        remove_copy(self->copy);
    let_go(self);
}

static void on_read(Recovery *self, GFile *file) {
    if (file != self->restoring)
        return;
    drop_copy(self);
    self->copy = g_steal_pointer(&self->restoring);
    self->copied = request_with_result(&self->document->present, NULL);
}

Recovery *recovery_new(EspalierDocument *document) {
    Recovery *self = g_new0(Recovery, 1);
    self->document = g_object_ref(document);
    g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
    g_signal_connect_swapped(document, "read", G_CALLBACK(on_read), self);
    return self;
}

void recovery_free(Recovery *self) {
    drop_copy(self);
    g_signal_handlers_disconnect_by_data(self->document, self);
    g_object_unref(self->document);
    g_clear_object(&self->restoring);
    g_free(self);
}

void recovery_set_aside(Recovery *self) {
    if (!espalier_document_get_status(self->document).modified)
        return;
    g_clear_pointer(&self->writer, worker_free);
    if (is_behind(self))
        start_writing(self);
    let_go(self);
}

void recovery_restore(Recovery *self, const Leftover *leftover) {
    g_set_object(&self->restoring, leftover->copy);
    espalier_document_recover(self->document, leftover->copy, leftover->original);
}

static Leftover *leftover_at(GFile *copy) {
    g_autofree char *note = note_path(copy);
    g_autofree char *uri = NULL;
    GStatBuf status;
    if (!g_file_get_contents(note, &uri, NULL, NULL) || g_stat(g_file_peek_path(copy), &status) != 0)
        return NULL;
    Leftover leftover = {g_object_ref(copy), g_file_new_for_uri(uri),
                         g_date_time_new_from_unix_local(status.st_mtime)};
    return g_memdup2(&leftover, sizeof leftover);
}

Leftover *recovery_find_leftover(const Recovery *self) {
    g_autofree char *path = folder_path();
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    Leftover *newest = NULL;
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autoptr(GFile) copy = g_file_new_build_filename(path, name, NULL);
        g_autoptr(Leftover) leftover = files_same(copy, self->copy) ? NULL : leftover_at(copy);
        if (leftover && (!newest || g_date_time_compare(leftover->time, newest->time) > 0)) {
            g_clear_pointer(&newest, leftover_free);
            newest = g_steal_pointer(&leftover);
        }
    }
    return newest;
}

void leftover_discard(const Leftover *leftover) {
    remove_copy(leftover->copy);
}

void leftover_free(Leftover *leftover) {
    g_object_unref(leftover->copy);
    g_object_unref(leftover->original);
    g_date_time_unref(leftover->time);
    g_free(leftover);
}
