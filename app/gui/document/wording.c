#include "gui/document/wording.h"

#include <glib/gi18n.h>
#include <string.h>

const char *translated(const char *text) {
    return *text ? _(text) : text;
}

char *wording_choice(const char *choice) {
    const char *name = _(choice);
    char initial[7] = {0};
    g_unichar_to_utf8(g_unichar_totitle(g_utf8_get_char(name)), initial);
    return g_strdelimit(g_strconcat(initial, g_utf8_next_char(name), NULL), "_", ' ');
}

const char *wording_outweighed(const Settings *settings, const SettingInfo *info) {
    return setting_is_outweighed(settings, info) ? _("Matters no more than the seed") : "";
}

const char *wording_unit(Unit unit) {
    static const char *const names[UNIT_COUNT] = {
        [UNIT_MILLIMETRE] = N_("Millimetres"), [UNIT_INCH] = N_("Inches"),
        [UNIT_METRE] = N_("Metres"),           [UNIT_CENTIMETRE] = N_("Centimetres"),
        [UNIT_MICROMETRE] = N_("Micrometres"), [UNIT_FOOT] = N_("Feet")};
    return _(names[unit]);
}

char *wording_remarks(const Part *part, const char *separator) {
    g_autofree char *warnings = g_strjoinv(separator, part->warnings);
    g_autofree char *notes = g_strjoinv(separator, part->notes);
    return g_strconcat(warnings, *warnings && *notes ? separator : "", notes, NULL);
}

char *wording_refusal(const SettingInfo *info, const char *typed) {
    const char *unit = translated(info->unit);
    bool unit_is_word = g_unichar_isalpha(g_utf8_get_char(unit));
    g_autofree char *most = g_strdup_printf("%.10g%s%s", info->maximum, unit_is_word ? " " : "", unit);
    return g_strdup_printf(info->kind == SETTING_WHOLE
                               ? _("%s cannot be “%s”: it must be a whole number from %.10g to %s.")
                               : _("%s cannot be “%s”: it must be a number from %.10g to %s."),
                           _(info->label), typed, info->minimum, most);
}

static gboolean label_key(const GMatchInfo *match, GString *message, void *data G_GNUC_UNUSED) {
    g_autofree char *word = g_match_info_fetch(match, 0);
    const SettingInfo *info = settings_find(word);
    if (info)
        g_string_append_printf(message, _("“%s”"), _(info->label));
    else
        g_string_append(message, word);
    return FALSE;
}

char *wording_with_labels(const char *message) {
    /* A key must follow a space and end a word or a sentence, so that a file's name is left alone. */
    g_autoptr(GRegex) keys = g_regex_new("(?<= )[a-z]+(_[a-z]+)+(?=[ ,]|\\.( |$))", 0, 0, NULL);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    return g_regex_replace_eval(keys, valid, -1, 0, 0, label_key, NULL, NULL);
}
