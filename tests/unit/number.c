/* Tests parsing and printing numbers. */
#include "base/number.h"
#include "base/random.h"
#include "support/files.h"

#include <math.h>
#include <string.h>

static double parsed(const char *text) {
    double value = NAN;
    g_assert_true(number_parse(text, strlen(text), &value));
    return value;
}

static void test_spellings(void) {
    static const char *const halves[] = {
        "0.5", "0,5", ".5", "+0.50", "5e-1", "5,0E-001", "0.5000000000000000000000"};
    for (size_t i = 0; i < G_N_ELEMENTS(halves); i++)
        g_assert_cmpfloat(parsed(halves[i]), ==, 0.5);
    g_assert_cmpfloat(parsed("-12."), ==, -12);
}

static void test_refusals(void) {
    static const char *const texts[] = {"",    "-",    ".",   "1e",  "e5",    "1.2.3", "1,000.5",
                                        "1 2", "0x10", "nan", "inf", "1e999", "--1",   "5mm"};
    double value;
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_assert_false(number_parse(texts[i], strlen(texts[i]), &value));
}

static void test_rounds_as_strtod(void) {
    Random random = {1};
    for (int i = 0; i < 20000; i++) {
        double value = random_signed(&random) * pow(10, 30 * random_signed(&random));
        g_autofree char *text = g_strdup_printf("%.*g", 1 + i % 20, value);
        g_assert_cmpfloat(parsed(text), ==, g_ascii_strtod(text, NULL));
        g_assert_cmpfloat(parsed(number_text(value).text), ==, value);
    }
    g_assert_cmpstr(number_text(0.1).text, ==, "0.1");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/number/spellings", test_spellings);
    g_test_add_func("/number/refusals", test_refusals);
    g_test_add_func("/number/rounds-as-strtod", test_rounds_as_strtod);
    return g_test_run();
}
