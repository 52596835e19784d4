/* Stands in for `espalier-cli render` in a build without its libraries. */
#include "commands.h"
#include "console.h"

#include <stdio.h>

#define CAUSE "This build cannot draw. Install libepoxy, cglm and libpng, and build with -Drender=enabled."

Status command_render(int argc, char **argv) {
    if (argc == 2 && (g_str_equal(argv[1], "--help") || g_str_equal(argv[1], "-h"))) {
        puts("Usage:\n  espalier-cli render [OPTION…] FILE\n\n" CAUSE
             "\n\nHelp Options:\n  -h, --help    Show help options");
        return STATUS_DONE;
    }
    console_say(CAUSE);
    return STATUS_FAILED;
}
