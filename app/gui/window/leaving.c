/* Unsaved work: the question before it is dropped, and the offer of what a crash has left. */
#include "gui/widgets/question.h"
#include "gui/window/private.h"
#include "io/export/export.h"

#include <glib/gi18n.h>

void window_save(EspalierWindow *self) {
    GFile *project = espalier_document_get_project(self->document);
    if (project)
        espalier_document_save(self->document, project);
    else
        window_choose_project(self);
}

static void leave_now(EspalierWindow *self) {
    self->leaves_once_saved = false;
    if (self->leaving == LEAVE_TO_OPEN) {
        espalier_window_open_unasked(self, self->next_file);
    } else if (self->leaving == LEAVE_TO_RESTORE) {
        espalier_banner_hide(self->recovery_banner);
        recovery_restore(self->recovery, self->leftover);
    } else {
        gtk_window_destroy(GTK_WINDOW(self));
    }
}

static void save_and_leave(EspalierWindow *self) {
    self->leaves_once_saved = true;
    window_save(self);
}

static void on_saved(EspalierWindow *self) {
    if (self->leaves_once_saved && !espalier_document_get_status(self->document).modified)
        leave_now(self);
    else
        self->leaves_once_saved = false;
}

static void on_failed(EspalierWindow *self) {
    self->leaves_once_saved = false;
}

static bool may_be_project(GFile *file) {
    g_autofree char *name = files_display_name(file);
    return export_format(name) == EXPORT_3MF;
}

/* Settings alone are not lost to another mesh, since they carry over. */
static bool would_lose_work(EspalierWindow *self) {
    if (!espalier_document_get_status(self->document).modified)
        return false;
    return self->leaving != LEAVE_TO_OPEN || may_be_project(self->next_file) ||
           !espalier_document_is_bare_part(self->document);
}

void window_leave(EspalierWindow *self, LeavingKind kind, GFile *next_file) {
    self->leaving = kind;
    self->leaves_once_saved = false;
    g_set_object(&self->next_file, next_file);
    if (!would_lose_work(self)) {
        leave_now(self);
        return;
    }
    if (self->question)
        gtk_window_destroy(GTK_WINDOW(self->question));
    g_autofree char *name = espalier_document_get_name(self->document);
    g_autofree char *body =
        g_strdup_printf(_("The changes to “%s” will be lost unless you save them as a project."), name);
    g_set_weak_pointer(&self->question, question_new(self, _("Save Changes?"), body));
    question_add(self->question, "discard", _("_Discard"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK(leave_now),
                 self);
    question_add(self->question, "save", _("_Save"), ADW_RESPONSE_SUGGESTED, G_CALLBACK(save_and_leave),
                 self);
    gtk_window_present(GTK_WINDOW(self->question));
}

static gboolean on_close_request(EspalierWindow *self) {
    if (!espalier_document_get_status(self->document).modified)
        return GDK_EVENT_PROPAGATE;
    window_leave(self, LEAVE_TO_CLOSE, NULL);
    return GDK_EVENT_STOP;
}

void window_offer_leftover(EspalierWindow *self) {
    g_clear_pointer(&self->leftover, leftover_free);
    self->leftover = recovery_find_leftover(self->recovery);
    window_update_actions(self);
    if (!self->leftover) {
        espalier_banner_hide(self->recovery_banner);
        return;
    }
    g_autofree char *name = files_display_name(self->leftover->original);
    /* Translators: a date and a time, as in strftime. */
    g_autofree char *time = g_date_time_format(self->leftover->time, _("%-d %B at %H:%M"));
    g_autofree char *message = g_strdup_printf(_("Unsaved work on %s was kept from %s."), name, time);
    espalier_banner_show(self->recovery_banner, message, false);
    espalier_banner_add_button(self->recovery_banner, _("Restore"), "win.restore");
    espalier_banner_add_button(self->recovery_banner, _("Discard"), "win.discard-leftover");
}

void espalier_window_set_work_aside(EspalierWindow *self) {
    recovery_set_aside(self->recovery);
    window_offer_leftover(self);
}

/* A copy that could not be read is on offer again, if only to be discarded. */
static void on_restore_ended(EspalierWindow *self) {
    if (self->leaving == LEAVE_TO_RESTORE) {
        self->leaving = LEAVE_NOT;
        window_offer_leftover(self);
    }
}

void window_guard_work(EspalierWindow *self) {
    self->recovery = recovery_new(self->document);
    g_signal_connect(self, "close-request", G_CALLBACK(on_close_request), NULL);
    g_signal_connect_object(self->document, "saved", G_CALLBACK(on_saved), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_object(self->document, "failed", G_CALLBACK(on_failed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "failed", G_CALLBACK(on_restore_ended), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "read", G_CALLBACK(on_restore_ended), self, G_CONNECT_SWAPPED);
    window_offer_leftover(self);
}
