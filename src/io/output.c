/* g_file_set_contents would need the whole file in memory, and would replace a link or a device. */
#include "io/output.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

bool output_refuse(GError **error, const char *path, const char *cause) {
    g_autofree char *shown = g_filename_display_name(path);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_WRITE, "Cannot write %s: %s.", shown, cause);
    return false;
}

/* Absolute and without links, as far as the path exists. */
static char *real_path(const char *path) {
    g_autofree char *whole = realpath(path, NULL);
    if (whole)
        return g_steal_pointer(&whole);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *real_folder = realpath(folder, NULL);
    g_autofree char *name = g_path_get_basename(path);
    return g_build_filename(real_folder ? real_folder : folder, name, NULL);
}

bool output_same_file(const char *path, const char *other) {
    GStatBuf a, b;
    if (g_stat(path, &a) == 0 && g_stat(other, &b) == 0)
        return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
    g_autofree char *real = real_path(path);
    g_autofree char *real_other = real_path(other);
    return g_str_equal(real, real_other);
}

bool output_check(const char *path, GError **error) {
    GStatBuf status;
    bool exists = g_stat(path, &status) == 0;
    if (!exists && errno != ENOENT)
        return output_refuse(error, path, g_strerror(errno));
    if (!*path)
        return output_refuse(error, "\"\"", "the file name is empty");
    if (exists ? S_ISDIR(status.st_mode) : g_str_has_suffix(path, "/"))
        return output_refuse(error, path, "it is a folder, not a file");
    if (exists && g_access(path, W_OK) != 0)
        return output_refuse(error, path, "the file is read-only");
    if (exists && !S_ISREG(status.st_mode))
        return true;
    g_autofree char *target = real_path(path);
    g_autofree char *folder = g_path_get_dirname(target);
    if (g_access(folder, W_OK) != 0)
        return output_refuse(error, path,
                             errno == ENOENT ? "its folder does not exist" : "its folder is read-only");
    return true;
}

/* Closes the descriptor. Returns 0, or the number of the first error. */
static int write_and_close(int descriptor, OutputWriter writer, const void *data, bool to_disk) {
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        int failure = errno;
        close(descriptor);
        return failure;
    }
    bool written = writer(stream, data) && fflush(stream) == 0 && (!to_disk || fsync(descriptor) == 0);
    int failure = written ? 0 : errno;
    return fclose(stream) == 0 || failure ? failure : errno;
}

static int replace(const char *path, const GStatBuf *old, OutputWriter writer, const void *data) {
    g_autofree char *target = real_path(path);
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *temporary = g_build_filename(folder, ".espalier-XXXXXX", NULL);
    int descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return errno;
    if (old)
        fchmod(descriptor, old->st_mode & 0777); /* not every file system has permissions */
    /* Waiting for the disk is slow, and only needed where a power cut could lose an old file. */
    int failure = write_and_close(descriptor, writer, data, old && old->st_size > 0);
    if (!failure && g_rename(temporary, target) != 0)
        failure = errno;
    if (failure)
        g_unlink(temporary);
    return failure;
}

bool output_write(const char *path, OutputWriter writer, const void *data, GError **error) {
    if (!output_check(path, error))
        return false;
    GStatBuf status;
    bool exists = g_stat(path, &status) == 0;
    int failure;
    if (exists && !S_ISREG(status.st_mode)) {
        int descriptor = g_open(path, O_WRONLY | O_CLOEXEC, 0);
        failure = descriptor < 0 ? errno : write_and_close(descriptor, writer, data, false);
    } else {
        failure = replace(path, exists ? &status : NULL, writer, data);
    }
    return !failure || output_refuse(error, path, g_strerror(failure));
}

static bool write_text(FILE *stream, const void *text) {
    return fputs(text, stream) >= 0;
}

bool output_write_text(const char *path, const char *text, GError **error) {
    return output_write(path, write_text, text, error);
}
