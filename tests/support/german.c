#include "support/german.h"

#include "support/files.h"

bool german_locale_offer(void) {
    if (!g_file_test("/usr/share/i18n/locales/de_DE", G_FILE_TEST_EXISTS)) {
        g_test_skip("the source of the German locale is not installed");
        return false;
    }
    const char *command[] = {"localedef", "-i", "de_DE", "-f", "UTF-8", scratch_path("de_DE.UTF-8"), NULL};
    int status = 0;
    g_assert_true(g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                               &status, NULL));
    g_assert_cmpint(status, ==, 0);
    g_setenv("LOCPATH", scratch_path("."), TRUE);
    g_setenv("LC_ALL", "de_DE.UTF-8", TRUE);
    return true;
}
