#include "io/text.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

void text_add_float(GString *text, const char *lead, double value) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append(text, lead);
    g_string_append(text, g_ascii_formatd(digits, sizeof digits, "%.9g", (float)value));
}

/* printf would take as long as all the rest of writing a triangle. */
void text_add_count(GString *text, const char *lead, size_t count) {
    char digits[24], *end = digits + sizeof digits, *first = end;
    do
        *--first = (char)('0' + count % 10);
    while (count /= 10);
    g_string_append(text, lead);
    g_string_append_len(text, first, end - first);
}

void text_add_decimal(GString *text, char lead, double value) {
    char digits[32], *end = digits + sizeof digits, *at = end;
    uint64_t units = (uint64_t)llround(fabs(value) * 1e4);
    bool is_negative = value < 0 && units > 0;
    for (int place = 0; place < 5 || units > 0; place++, units /= 10) {
        if (place == 4)
            *--at = '.';
        *--at = (char)('0' + units % 10);
    }
    if (is_negative)
        *--at = '-';
    *--at = lead;
    g_string_append_len(text, at, end - at);
}

void text_add_xml(GString *text, const char *lead, const char *value) {
    g_autoptr(GString) allowed = g_string_new(NULL);
    for (const char *at = value; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        bool is_barred = g_unichar_iscntrl(character) || character == 0xFFFE || character == 0xFFFF;
        g_string_append_unichar(allowed, is_barred ? 0xFFFD : character);
    }
    g_autofree char *escaped = g_markup_escape_text(allowed->str, -1);
    g_string_append(text, lead);
    g_string_append(text, escaped);
}
