/* Reads the caps on memory from Linux. It is apart from headroom.c so that a test can stand in for it. */
#include "base/headroom.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

#define KIB 1024.0

static char *file_text(const char *folder, const char *name) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    return text;
}

/* The number after the key that starts a line, or `otherwise`. */
static double number_after(const char *text, const char *key, double otherwise) {
    for (const char *line = text; line; line = strchr(line, '\n')) {
        line += *line == '\n';
        if (g_str_has_prefix(line, key)) {
            char *end;
            double value = g_ascii_strtod(line + strlen(key), &end);
            return end > line + strlen(key) ? value : otherwise;
        }
    }
    return otherwise;
}

static double left_under_rlimit(const char *root, int resource, const char *used_key) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    g_autofree char *status = file_text(root, "proc/self/status");
    return (double)limit.rlim_cur - KIB * number_after(status, used_key, 0);
}

typedef struct {
    const char *mount, *limit, *usage, *active_cache, *inactive_cache;
} CgroupFiles;

/* The cache of files counts as used, but is given up when memory is short. */
static double left_in_group(const char *folder, const CgroupFiles *files) {
    g_autofree char *limit = file_text(folder, files->limit);
    if (!limit || !g_ascii_isdigit(*limit))
        return INFINITY;
    g_autofree char *usage = file_text(folder, files->usage);
    g_autofree char *details = file_text(folder, "memory.stat");
    return number_after(limit, "", INFINITY) - number_after(usage, "", 0) +
           number_after(details, files->active_cache, 0) + number_after(details, files->inactive_cache, 0);
}

/* Every group above this one limits it too. In a container only the top one may be there to see. */
static double left_in_groups(const char *root, char *group, const CgroupFiles *files) {
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        g_autofree char *folder = g_build_filename(root, files->mount, group, NULL);
        least = fmin(least, left_in_group(folder, files));
    }
    return least;
}

static double left_in_cgroups(const char *root) {
    static const CgroupFiles version_1 = {"sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                          "memory.usage_in_bytes", "total_active_file ",
                                          "total_inactive_file "};
    static const CgroupFiles version_2 = {"sys/fs/cgroup", "memory.max", "memory.current", "active_file ",
                                          "inactive_file "};
    g_autofree char *text = file_text(root, "proc/self/cgroup");
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", 0);
    double least = INFINITY;
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) fields = g_strsplit(*line, ":", 3);
        if (g_strv_length(fields) == 3 && (!*fields[1] || strstr(fields[1], "memory")))
            least = fmin(least, left_in_groups(root, fields[2], *fields[1] ? &version_1 : &version_2));
    }
    return least;
}

Headroom headroom_measure(const char *root) {
    g_autofree char *machine = file_text(root, "proc/meminfo");
    return (Headroom){{
        [CAP_ADDRESS_SPACE] = left_under_rlimit(root, RLIMIT_AS, "VmSize:"),
        [CAP_DATA] = left_under_rlimit(root, RLIMIT_DATA, "VmData:"),
        [CAP_CGROUP] = left_in_cgroups(root),
        [CAP_MACHINE] =
            KIB * (number_after(machine, "MemAvailable:", INFINITY) + number_after(machine, "SwapFree:", 0)),
    }};
}

double headroom_mappable_bytes(void) {
    return fmin(left_under_rlimit("/", RLIMIT_AS, "VmSize:"), left_under_rlimit("/", RLIMIT_DATA, "VmData:"));
}
