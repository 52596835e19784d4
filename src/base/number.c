#include "base/number.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>

/* A double holds every integer of this many digits, and every power of ten up to this one, exactly. */
enum {
    EXACT_DIGITS = 15,
    EXACT_POWER = 22,
};

typedef struct {
    const char *at, *end;
} Cursor;

static bool take(Cursor *cursor, char one, char other) {
    bool found = cursor->at < cursor->end && (*cursor->at == one || *cursor->at == other);
    cursor->at += found;
    return found;
}

static bool take_minus(Cursor *cursor) {
    return take(cursor, '-', '+') && cursor->at[-1] == '-';
}

/* Appends the digits at the cursor to `value`, which wraps on overflow. Returns the number of digits. */
static ptrdiff_t take_digits(Cursor *cursor, uint64_t *value) {
    const char *start = cursor->at;
    for (; cursor->at < cursor->end && *cursor->at >= '0' && *cursor->at <= '9'; cursor->at++)
        *value = *value * 10 + (uint64_t)(*cursor->at - '0');
    return cursor->at - start;
}

bool number_parse(const char *text, size_t length, double *value) {
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    Cursor cursor = {text, text + length};
    uint64_t digits = 0, exponent = 0;
    bool negative = take_minus(&cursor);
    ptrdiff_t whole_count = take_digits(&cursor, &digits);
    ptrdiff_t fraction_count = take(&cursor, '.', ',') ? take_digits(&cursor, &digits) : 0;
    bool has_exponent = take(&cursor, 'e', 'E');
    bool negative_exponent = has_exponent && take_minus(&cursor);
    ptrdiff_t exponent_count = take_digits(&cursor, &exponent);
    if (cursor.at != cursor.end || whole_count + fraction_count == 0 || (has_exponent && !exponent_count))
        return false;

    /* If the digits and the power of ten are both exact, one multiplication or division rounds as strtod
     * would, in a fifth of the time. */
    if (whole_count + fraction_count <= EXACT_DIGITS && exponent_count <= 3) {
        ptrdiff_t power = (negative_exponent ? -1 : 1) * (ptrdiff_t)exponent - fraction_count;
        if (ABS(power) <= EXACT_POWER) {
            double size = power < 0 ? (double)digits / powers[-power] : (double)digits * powers[power];
            *value = negative ? -size : size;
            return true;
        }
    }
    g_autofree char *copy = g_strndup(text, length);
    *value = g_ascii_strtod(g_strdelimit(copy, ",", '.'), NULL);
    return isfinite(*value);
}

NumberText number_text(double value) {
    NumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.15g", value);
    if (g_ascii_strtod(number.text, NULL) != value)
        g_ascii_formatd(number.text, sizeof number.text, "%.17g", value);
    return number;
}

char *number_point_text(Vec3 point) {
    char x[G_ASCII_DTOSTR_BUF_SIZE], y[G_ASCII_DTOSTR_BUF_SIZE], z[G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup_printf("(%s, %s, %s)", g_ascii_formatd(x, sizeof x, "%.2f", point.x),
                           g_ascii_formatd(y, sizeof y, "%.2f", point.y),
                           g_ascii_formatd(z, sizeof z, "%.2f", point.z));
}
