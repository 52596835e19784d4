#include "gui/window/messages.h"

#include "gui/document/wording.h"

#include <glib/gi18n.h>

static void show_failure(Messages *self, const char *message) {
    espalier_banner_show(self->failure_banner, message, true);
}

static void hide_failure(Messages *self) {
    espalier_banner_hide(self->failure_banner);
}

static void forget_toast(Messages *self) {
    g_signal_handlers_disconnect_by_data(self->toast, self);
    self->toast = NULL;
}

static void show_toast(Messages *self, const char *text) {
    g_autofree char *markup = g_markup_escape_text(text, -1);
    /* Toasts that queued up would announce old news. */
    if (self->toast)
        adw_toast_dismiss(self->toast);
    self->toast = adw_toast_new(markup);
    g_signal_connect_swapped(self->toast, "dismissed", G_CALLBACK(forget_toast), self);
    adw_toast_overlay_add_toast(self->toasts, self->toast);
}

static void on_exported(Messages *self, const char *name, unsigned faults) {
    g_autofree char *text = NULL;
    if (faults == 0) {
        text = g_strdup_printf(_("Exported %s"), name);
        hide_failure(self);
        show_toast(self, text);
    } else {
        text = g_strdup_printf(ngettext("Exported %s, but it is not verified: it has %u fault.",
                                        "Exported %s, but it is not verified: it has %u faults.", faults),
                               name, faults);
        show_failure(self, text);
    }
}

static void on_saved(Messages *self, GFile *file) {
    g_autofree char *name = files_display_name(file);
    g_autofree char *text = g_strdup_printf(_("Saved %s"), name);
    hide_failure(self);
    show_toast(self, text);
}

static void offer_unit(Messages *self, Unit unit) {
    g_autofree char *action = g_strconcat("win.unit::", unit_key(unit), NULL);
    espalier_banner_add_button(self->unit_banner, wording_unit(unit), action);
}

/* The question is a banner rather than a dialog, so that it never holds up a script's `open`. */
static void ask_for_unit(Messages *self) {
    const Part *part = espalier_document_get_part(self->document);
    Unit likely = UNIT_MILLIMETRE;
    if (!part_doubts_unit(part, &likely)) {
        espalier_banner_hide(self->unit_banner);
        return;
    }
    g_autofree char *doubt = part_unit_doubt_text(part);
    g_autofree char *question = g_strdup_printf(_("%s What was it drawn in?"), doubt);
    espalier_banner_show(self->unit_banner, question, true);
    offer_unit(self, likely);
    if (likely == UNIT_INCH || likely == UNIT_METRE)
        offer_unit(self, likely == UNIT_INCH ? UNIT_METRE : UNIT_INCH);
    offer_unit(self, UNIT_MILLIMETRE);
}

static void tell_of_repairs(Messages *self) {
    const Part *part = espalier_document_get_part(self->document);
    g_autofree char *remarks = wording_remarks(part, " ");
    if (*remarks)
        espalier_banner_show(self->repair_banner, remarks, part->warnings[0] != NULL);
    else
        espalier_banner_hide(self->repair_banner);
}

static void on_read(Messages *self) {
    if (espalier_document_get_part(self->document)) {
        tell_of_repairs(self);
        return;
    }
    hide_failure(self);
    espalier_banner_hide(self->unit_banner);
    espalier_banner_hide(self->repair_banner);
}

void messages_follow(Messages *self, EspalierDocument *document) {
    static const struct {
        const char *signal;
        GCallback handler;
    } handlers[] = {
        {"failed", G_CALLBACK(show_failure)},        {"settings-changed", G_CALLBACK(hide_failure)},
        {"edits-changed", G_CALLBACK(hide_failure)}, {"remarked", G_CALLBACK(show_toast)},
        {"exported", G_CALLBACK(on_exported)},       {"saved", G_CALLBACK(on_saved)},
        {"selected", G_CALLBACK(ask_for_unit)},      {"read", G_CALLBACK(on_read)},
    };
    self->document = document;
    for (size_t i = 0; i < G_N_ELEMENTS(handlers); i++)
        g_signal_connect_swapped(document, handlers[i].signal, handlers[i].handler, self);
}

void messages_unfollow(Messages *self) {
    g_signal_handlers_disconnect_by_data(self->document, self);
    if (self->toast)
        forget_toast(self);
}
