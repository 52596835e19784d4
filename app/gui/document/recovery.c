/* A recovery copy is a project without a result, NAME.3mf. Beside it lies a note, NAME.3mf.uri, which
 * names the file that the copy stands for. */
#include "gui/document/recovery.h"

#include "gui/task.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

/* The delay between a change and the copy is at least this long. It is also a multiple of the time that the
 * last copy took, so that copying a huge part takes a small share of the time. */
#define LEAST_DELAY_MS 1000
#define DELAY_PER_WRITING_TIME 10

struct Recovery {
    EspalierDocument *document;
    GFile *copy;         /* NULL while there is none */
    GFile *restoring;    /* a leftover that the document is reading */
    BuildRequest copied; /* what the copy holds */
    Task *writer;
    guint timer;
    int64_t started_at_us, writing_us;
    bool has_complained;
};

typedef struct {
    FileContents contents;
    GFile *file;
    GError *error;
} CopyWork;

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

/* Leaves the copy on disk, once any writing has ended. */
static void forget_copy(Recovery *self) {
    g_clear_handle_id(&self->timer, g_source_remove);
    task_end(&self->writer);
    g_clear_object(&self->copy);
    build_request_clear(&self->copied);
}

static void on_changed(Recovery *self);

static void write_copy(void *data, Control *control) {
    CopyWork *work = data;
    files_write(&work->contents, (Target){.output = OUTPUT_PROJECT}, work->file, control, &work->error);
}

static void on_written(void *owner, void *data, bool cancelled G_GNUC_UNUSED) {
    Recovery *self = owner;
    const CopyWork *work = data;
    self->writing_us = g_get_monotonic_time() - self->started_at_us;
    if (work->error && !self->has_complained) {
        g_autofree char *message =
            g_strdup_printf(_("Unsaved work would not survive a crash. %s"), work->error->message);
        self->has_complained = true;
        espalier_document_fail(self->document, message);
    }
    on_changed(self);
}

static void copy_work_free(void *data) {
    CopyWork *work = data;
    file_contents_clear(&work->contents);
    g_object_unref(work->file);
    g_clear_error(&work->error);
    g_free(work);
}

static void mark_copied(Recovery *self) {
    BuildRequest request = *espalier_document_get_request(self->document);
    request.earlier = (Jobs){0};
    build_request_clear(&self->copied);
    self->copied = build_request_copy(&request);
}

static bool is_behind(const Recovery *self) {
    return espalier_document_get_status(self->document).modified &&
           !espalier_document_matches(self->document, &self->copied);
}

static void start_writing(Recovery *self) {
    static const TaskKind kind = {write_copy, on_written, .free_work = copy_work_free};
    g_autofree char *folder = folder_path();
    g_mkdir_with_parents(folder, 0700);
    if (!self->copy) {
        g_autofree char *name = g_uuid_string_random();
        g_autofree char *path = g_strdup_printf("%s/%s.3mf", folder, name);
        self->copy = g_file_new_for_path(path);
    }
    GFile *project = espalier_document_get_project(self->document);
    g_autofree char *uri = g_file_get_uri(project ? project : espalier_document_get_source(self->document));
    g_autofree char *note = note_path(self->copy);
    /* An error is ignored here, since its cause will also fail the copy, which reports it. */
    g_file_set_contents_full(note, uri, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL);
    mark_copied(self);
    self->started_at_us = g_get_monotonic_time();
    CopyWork work = {.contents.request = build_request_copy(&self->copied), .file = g_object_ref(self->copy)};
    task_start(&self->writer, &kind, g_memdup2(&work, sizeof work), self);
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
        forget_copy(self);
    } else if (!self->timer && is_behind(self)) {
        self->timer = g_timeout_add(
            (guint)MAX(LEAST_DELAY_MS, DELAY_PER_WRITING_TIME * self->writing_us / 1000), on_time, self);
    }
}

static void drop_copy(Recovery *self) {
    task_end(&self->writer);
    if (self->copy)
        remove_copy(self->copy);
    forget_copy(self);
}

static void on_read(Recovery *self, GFile *file) {
    if (file != self->restoring)
        return;
    drop_copy(self);
    self->copy = g_steal_pointer(&self->restoring);
    mark_copied(self);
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
    task_end(&self->writer);
    if (is_behind(self))
        start_writing(self);
    forget_copy(self);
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
