/* Streams into a temporary file and renames that. GLib's g_file_set_contents will not do: it needs the whole
 * file in memory, and would replace a link or a device. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for O_TMPFILE */

#include "io/output.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool output_refuse(GError **error, const char *path, const char *cause) {
    g_autofree char *shown = g_filename_display_name(path);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_WRITE, "Cannot write %s: %s.", shown, cause);
    return false;
}

/* Makes a path absolute and resolves its links, as far as it exists. A link may lead to a file that does not
 * exist yet. */
static char *real_path(const char *path) {
    g_autofree char *whole = realpath(path, NULL);
    if (whole)
        return g_steal_pointer(&whole);
    g_autofree char *target = errno == ENOENT ? g_file_read_link(path, NULL) : NULL;
    g_autofree char *folder = g_path_get_dirname(path);
    if (target) {
        g_autofree char *next = g_build_filename(g_path_is_absolute(target) ? "/" : folder, target, NULL);
        return real_path(next);
    }
    g_autofree char *real_folder = realpath(folder, NULL);
    g_autofree char *name = g_path_get_basename(path);
    return g_build_filename(real_folder ? real_folder : folder, name, NULL);
}

/* Returns the descriptor that a path such as /dev/stdout or /dev/fd/3 names, or -1. A file behind such a
 * descriptor belongs to the shell and may hold other output, so it must not be replaced. */
static int descriptor_named(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    guint64 number;
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++)
        if (g_str_has_prefix(path, folders[i]) &&
            g_ascii_string_to_unsigned(path + strlen(folders[i]), 10, 0, G_MAXINT, &number, NULL))
            return (int)number;
    if (g_str_equal(path, "/dev/stdout"))
        return STDOUT_FILENO;
    return g_str_equal(path, "/dev/stderr") ? STDERR_FILENO : -1;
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
    if (descriptor_named(path) >= 0)
        return fcntl(descriptor_named(path), F_GETFD) >= 0 || output_refuse(error, path, "it is not open");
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

bool output_proceed(const Control *control) {
    if (!control_cancelled(control))
        return true;
    errno = ECANCELED;
    return false;
}

bool output_put(FILE *stream, const GString *bytes) {
    return fwrite(bytes->str, 1, bytes->len, stream) == bytes->len;
}

/* Runs the writer on the descriptor and closes it. Returns 0, or the errno of the first failure. */
static int write_and_close(int descriptor, OutputWriter writer, const void *data, bool to_disk) {
    if (descriptor < 0)
        return errno;
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        int failure = errno;
        close(descriptor);
        return failure;
    }
    bool written = writer(stream, data) && fflush(stream) == 0 && (!to_disk || fsync(descriptor) == 0);
    int failure = written ? 0 : (errno ? errno : EIO);
    return fclose(stream) == 0 || failure ? failure : errno;
}

/* A file that is being written. Where the file system allows, it has no name until it is complete, so that
 * not even a kill leaves it behind. */
typedef struct {
    int descriptor;
    char *path;
    char *proc_path; /* its path under /proc while it has no name, or NULL */
} TempFile;

static TempFile temp_file_open(const char *folder) {
    g_autofree char *random = g_uuid_string_random();
    TempFile temp = {g_open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666),
                     g_strconcat(folder, "/.espalier-", random, NULL), NULL};
    if (temp.descriptor >= 0) {
        temp.proc_path = g_strdup_printf("/proc/self/fd/%d", temp.descriptor);
        if (g_access(temp.proc_path, F_OK) == 0)
            return temp;
        close(temp.descriptor);
        g_clear_pointer(&temp.proc_path, g_free);
    }
    temp.descriptor = g_open(temp.path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    return temp;
}

static int temp_file_finish(const TempFile *temp, const char *target, const GStatBuf *old,
                            OutputWriter writer, const void *data) {
    if (old)
        fchmod(temp->descriptor, old->st_mode & 0777); /* not every file system has permissions */
    /* Waiting for the disk is slow, and only needed where a power cut could lose an old file. */
    int failure =
        write_and_close(fcntl(temp->descriptor, F_DUPFD_CLOEXEC, 0), writer, data, old && old->st_size > 0);
    if (failure)
        return failure;
    bool has_name =
        !temp->proc_path || linkat(AT_FDCWD, temp->proc_path, AT_FDCWD, temp->path, AT_SYMLINK_FOLLOW) == 0;
    return has_name && g_rename(temp->path, target) == 0 ? 0 : errno;
}

static int replace(const char *path, const GStatBuf *old, OutputWriter writer, const void *data) {
    g_autofree char *target = real_path(path);
    g_autofree char *folder = g_path_get_dirname(target);
    TempFile temp = temp_file_open(folder);
    int failure = temp.descriptor < 0 ? errno : temp_file_finish(&temp, target, old, writer, data);
    if (temp.descriptor >= 0)
        close(temp.descriptor);
    if (failure)
        g_unlink(temp.path);
    g_free(temp.path);
    g_free(temp.proc_path);
    return failure;
}

bool output_write(const char *path, OutputWriter writer, const void *data, GError **error) {
    if (!output_check(path, error))
        return false;
    GStatBuf status;
    bool exists = g_stat(path, &status) == 0;
    int failure;
    if (descriptor_named(path) >= 0) {
        failure = write_and_close(fcntl(descriptor_named(path), F_DUPFD_CLOEXEC, 0), writer, data, false);
    } else if (exists && !S_ISREG(status.st_mode)) {
        failure = write_and_close(g_open(path, O_WRONLY | O_CLOEXEC, 0), writer, data, false);
    } else {
        failure = replace(path, exists ? &status : NULL, writer, data);
    }
    if (failure == ECANCELED) {
        g_set_error_literal(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED, "The write was cancelled.");
        return false;
    }
    return !failure || output_refuse(error, path, g_strerror(failure));
}

static bool write_text(FILE *stream, const void *text) {
    return fputs(text, stream) >= 0;
}

bool output_write_text(const char *path, const char *text, GError **error) {
    return output_write(path, write_text, text, error);
}
