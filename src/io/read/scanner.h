/* Steps through the words of a text. Lines may end in LF, CR LF or CR. */
#pragma once

#include "base/number.h"
#include "io/read/importer.h"

#include <string.h>

typedef struct {
    const char *name; /* the file's name, for errors */
    const char *start, *end;
    const char *word; /* the current word, which is `length` bytes long */
    size_t length;
} Scanner;

static inline Scanner scanner_for(const char *name, GBytes *text) {
    const char *start = g_bytes_get_size(text) ? g_bytes_get_data(text, NULL) : "";
    return (Scanner){.name = name, .start = start, .end = start + g_bytes_get_size(text), .word = start};
}

static inline bool scanner_is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static inline bool scanner_next_until(Scanner *scanner, bool stop_at_line_end) {
    const char *at = scanner->word + scanner->length;
    while (at < scanner->end && (unsigned char)*at <= ' ' && !(stop_at_line_end && scanner_is_line_end(*at)))
        at++;
    scanner->word = at;
    while (at < scanner->end && (unsigned char)*at > ' ')
        at++;
    scanner->length = (size_t)(at - scanner->word);
    return scanner->length > 0;
}

static inline bool scanner_next(Scanner *scanner) {
    return scanner_next_until(scanner, false);
}

/* Returns false at the end of the line, and stays there. */
static inline bool scanner_next_in_line(Scanner *scanner) {
    return scanner_next_until(scanner, true);
}

static inline void scanner_to_line_end(Scanner *scanner) {
    while (scanner->word < scanner->end && !scanner_is_line_end(*scanner->word))
        scanner->word++;
    scanner->length = 0;
}

/* Moves from the end of a line to the start of the next. */
static inline void scanner_past_line_end(Scanner *scanner) {
    scanner->word += scanner->word < scanner->end && *scanner->word == '\r';
    scanner->word += scanner->word < scanner->end && *scanner->word == '\n';
}

/* Whether the current word is the keyword, in any letter case. */
static inline bool scanner_is(const Scanner *scanner, const char *keyword) {
    return scanner->length == strlen(keyword) &&
           g_ascii_strncasecmp(scanner->word, keyword, scanner->length) == 0;
}

static inline size_t scanner_line(const Scanner *scanner) {
    return input_line_number(scanner->start, scanner->word);
}

/* Sets the error '"WORD" in line N is not WHAT' and returns false. */
static inline bool scanner_refuse(const Scanner *scanner, const char *what, GError **error) {
    return input_refuse(error, scanner->name, "\"%.*s\" in line %zu is not %s", (int)MIN(scanner->length, 40),
                        scanner->word, scanner_line(scanner), what);
}

static inline bool scanner_coordinate(const Scanner *scanner, double *value, GError **error) {
    return (number_parse(scanner->word, scanner->length, value) && input_is_coordinate(*value)) ||
           scanner_refuse(scanner, "a finite number", error);
}

/* Parses all `length` bytes as decimal digits. A larger value than UINT32_MAX is clamped to that. */
static inline bool scanner_parse_index(const char *text, size_t length, uint32_t *index) {
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        value = MIN(10 * value + (uint64_t)(text[i] - '0'), UINT32_MAX);
    }
    *index = (uint32_t)value;
    return length > 0;
}
