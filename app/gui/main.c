#include "base/headroom.h"
#include "gui/application.h"
#include "locale-folder.h"

#include <glib/gi18n.h>
#include <locale.h>

int main(int argc, char **argv) {
    headroom_tune_malloc();
    (void)setlocale(LC_ALL, ""); /* GTK would do this too late to translate --help */
    bindtextdomain(TEXT_DOMAIN, LOCALE_FOLDER);
    bind_textdomain_codeset(TEXT_DOMAIN, "UTF-8");
    textdomain(TEXT_DOMAIN);
    g_autoptr(EspalierApplication) application = espalier_application_new();
    return g_application_run(G_APPLICATION(application), argc, argv);
}
