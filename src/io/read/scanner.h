/* Steps through the words of a text. Lines may end in LF, CR LF or CR. */
#pragma once

#include "base/number.h"
#include "io/read/reading.h"

#include <string.h>

typedef struct {
    const char *name; /* of the file, for errors */
    const char *start, *end;
    const char *word; /* the current one */
    size_t length;
} Scanner;

static inline Scanner scanner_for(const char *name, GBytes *text) {
    const char *start = g_bytes_get_size(text) ? g_bytes_get_data(text, NULL) : "";
    return (Scanner){.name = name, .start = start, .end = start + g_bytes_get_size(text), .word = start};
}

static inline bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static inline bool scan_word_until(Scanner *scanner, bool stop_at_line_end) {
    const char *at = scanner->word + scanner->length;
    while (at < scanner->end && (unsigned char)*at <= ' ' && !(stop_at_line_end && is_line_end(*at)))
        at++;
    scanner->word = at;
    while (at < scanner->end && (unsigned char)*at > ' ')
        at++;
    scanner->length = (size_t)(at - scanner->word);
    return scanner->length > 0;
}

static inline bool scan_word(Scanner *scanner) {
    return scan_word_until(scanner, false);
}

/* False at the end of the line, where it then stays. */
static inline bool scan_word_in_line(Scanner *scanner) {
    return scan_word_until(scanner, true);
}

static inline void scan_to_line_end(Scanner *scanner) {
    while (scanner->word < scanner->end && !is_line_end(*scanner->word))
        scanner->word++;
    scanner->length = 0;
}

/* From the end of a line to the start of the next. */
static inline void scan_past_line_end(Scanner *scanner) {
    scanner->word += scanner->word < scanner->end && *scanner->word == '\r';
    scanner->word += scanner->word < scanner->end && *scanner->word == '\n';
}

/* In any letter case. */
static inline bool scanned(const Scanner *scanner, const char *keyword) {
    return scanner->length == strlen(keyword) &&
           g_ascii_strncasecmp(scanner->word, keyword, scanner->length) == 0;
}

static inline size_t scanner_line(const Scanner *scanner) {
    return input_line_number(scanner->start, scanner->word);
}

/* Refuses the file: "WORD" in line N is not WHAT. */
static inline bool scanner_refuse(const Scanner *scanner, const char *what, GError **error) {
    return input_refuse(error, scanner->name, "\"%.*s\" in line %zu is not %s", (int)MIN(scanner->length, 40),
                        scanner->word, scanner_line(scanner), what);
}

static inline bool scanned_coordinate(const Scanner *scanner, double *value, GError **error) {
    return (number_parse(scanner->word, scanner->length, value) && is_coordinate(*value)) ||
           scanner_refuse(scanner, "a finite number", error);
}

/* Reads all `length` bytes as digits. Anything above UINT32_MAX becomes that. */
static inline bool index_parse(const char *text, size_t length, uint32_t *index) {
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        value = MIN(10 * value + (uint64_t)(text[i] - '0'), UINT32_MAX);
    }
    *index = (uint32_t)value;
    return length > 0;
}
