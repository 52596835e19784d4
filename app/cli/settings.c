/* `espalier-cli settings` prints docs/settings.md. */
#include "model/settings.h"
#include "commands.h"
#include "console.h"
#include "options.h"

#include <stdio.h>

static void print_row(const SettingInfo *info) {
    g_autofree char *default_value = setting_value_text(info, info->default_value);
    g_autofree char *range = setting_range_text(info);
    printf("| `%s` | %s | %s | %s | %s | %s |\n", info->key, info->label, default_value, range, info->unit,
           info->help);
}

Status command_settings(int argc, char **argv) {
    g_autoptr(GOptionContext) context = options_new(NULL, "Lists every setting, as Markdown.", NULL);
    g_autoptr(GError) error = NULL;
    if (!options_parse(context, argc, argv, NULL, &error))
        return console_fail(error);

    puts("# Settings\n\n"
         "Give a key to `--set KEY=VALUE`, or in a preset file. A decimal comma is read as a point.\n"
         "The defaults are the preset `lpbf`. `espalier-cli settings` prints this page.");
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (SettingGroup group = 0; group < GROUP_COUNT; group++) {
        printf("\n## %s\n\n| Key | In the window | Default | Range | Unit | Meaning "
               "|\n|---|---|---|---|---|---|\n",
               setting_group_label(group));
        for (size_t i = 0; i < count; i++)
            if (table[i].group == group)
                print_row(&table[i]);
    }
    return STATUS_DONE;
}
