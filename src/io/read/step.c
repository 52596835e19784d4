#include "io/read/step.h"

#include "base/headroom.h"
#include "base/number.h"
#include "io/read/step_protocol.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define HELPER_NAME "espalier-step"
#define SIGNATURE "ISO-10303-21"

/* A triangle, and up to three vertices of its own. */
#define MOST_BYTES_PER_TRIANGLE (sizeof(struct StepTriangle) + 9 * sizeof(double))

enum {
    POLL_MS = 50,
    CHUNK_BYTES = 1 << 16,
    MOST_MEGABYTES = 1 << 20
};

/* How many bytes come before the signature: a byte order mark, white space or comments. */
static size_t preamble_bytes(const char *text, size_t size) {
    size_t at = size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    for (const char *end = text; at < size && end;) {
        if (g_ascii_isspace(text[at]))
            at++;
        else if (size - at < 2 || memcmp(text + at, "/*", 2) != 0)
            break;
        else if ((end = g_strstr_len(text + at, (gssize)(size - at), "*/")))
            at = (size_t)(end - text) + 2;
    }
    return at;
}

bool step_recognize(GBytes *head) {
    gsize size;
    const char *text = g_bytes_get_data(head, &size);
    size_t start = preamble_bytes(text, size);
    return size - start >= strlen(SIGNATURE) &&
           g_ascii_strncasecmp(text + start, SIGNATURE, strlen(SIGNATURE)) == 0;
}

/* It lies beside the program in a build folder, and in libexec once installed. */
static char *find_helper(void) {
    const char *chosen = g_getenv("ESPALIER_STEP_HELPER");
    if (chosen)
        return g_file_test(chosen, G_FILE_TEST_IS_EXECUTABLE) ? g_strdup(chosen) : NULL;
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(program ? program : "/");
    g_autofree char *libexec = g_build_filename(folder, "..", "libexec", "espalier", NULL);
    const char *folders[] = {folder, libexec, ESPALIER_HELPER_FOLDER};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *path = g_build_filename(folders[i], HELPER_NAME, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_EXECUTABLE))
            return g_steal_pointer(&path);
    }
    return NULL;
}

/* A file with no name, so that the helper needs no access to the user's, and a helper that stops reading
 * cannot hold up this program. NULL with errno set on failure. */
static FILE *input_for_helper(GBytes *bytes) {
    gsize size;
    const char *text = g_bytes_get_data(bytes, &size);
    size_t start = preamble_bytes(text, size);
    FILE *file = tmpfile();
    if (!file || (fwrite(text + start, 1, size - start, file) == size - start && fflush(file) == 0 &&
                  fseek(file, 0, SEEK_SET) == 0))
        return file;
    int cause = errno;
    input_close(file);
    errno = cause;
    return NULL;
}

static double free_megabytes(void) {
    Headroom headroom = headroom_measure("/");
    double bytes = INFINITY;
    for (MemoryCap cap = 0; cap < CAP_COUNT; cap++)
        bytes = lesser(bytes, headroom.bytes[cap]);
    return floor(clamped(bytes / MILLION, 1, MOST_MEGABYTES));
}

typedef struct {
    GPid process;
    int output;
} Helper;

static bool start_helper(const Importer *importer, GBytes *bytes, Helper *helper, GError **error) {
    g_autofree char *path = find_helper();
    if (!path)
        return input_refuse(error, importer->name,
                            "it is a STEP file, and the helper program " HELPER_NAME
                            " is missing; build Espalier with Open CASCADE (on Debian, "
                            "libocct-data-exchange-dev), or export the part as a mesh");
    FILE *input = input_for_helper(bytes);
    if (!input)
        return input_refuse(error, importer->name, "no temporary copy could be made (%s)", g_strerror(errno));
    NumberText tolerance = number_text(importer->options.step_tolerance_mm),
               triangles = number_text(MAX_TRIANGLES), megabytes = number_text(free_megabytes());
    const char *words[] = {path, tolerance.text, triangles.text, megabytes.text, NULL};
    g_autoptr(GError) failure = NULL;
    bool has_started = g_spawn_async_with_pipes_and_fds(
        NULL, words, NULL, G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDERR_TO_DEV_NULL | G_SPAWN_CLOEXEC_PIPES,
        NULL, NULL, fileno(input), -1, -1, NULL, NULL, 0, &helper->process, NULL, &helper->output, NULL,
        &failure);
    input_close(input);
    return has_started ||
           input_refuse(error, importer->name, HELPER_NAME " could not be started (%s)", failure->message);
}

/* Reads until the helper closes its output. */
static bool gather(const Importer *importer, const Helper *helper, GByteArray *output, GError **error) {
    int64_t deadline_us = g_get_monotonic_time() + (int64_t)(importer->options.step_seconds * G_USEC_PER_SEC);
    g_autofree guint8 *chunk = g_malloc(CHUNK_BYTES);
    while (control_proceed(importer->control, error)) {
        if (g_get_monotonic_time() > deadline_us)
            return input_refuse_limit(
                error, importer->name,
                "the STEP reader took more than the limit of %s s; raise step_tolerance, or "
                "export the part as a mesh",
                number_text(importer->options.step_seconds).text);
        if (poll(&(struct pollfd){helper->output, POLLIN, 0}, 1, POLL_MS) <= 0)
            continue;
        ssize_t size = read(helper->output, chunk, CHUNK_BYTES);
        if (size == 0 || (size < 0 && errno != EINTR))
            return true;
        g_byte_array_append(output, chunk, (guint)MAX(size, 0));
        if (output->len > MAX_TRIANGLES * MOST_BYTES_PER_TRIANGLE)
            return importer_check_counts(importer->name, INFINITY, 0, error);
    }
    return false;
}

/* A helper that has closed its output has nothing more to say, so it is ended in any case. */
static void end_helper(const Helper *helper) {
    kill(helper->process, SIGKILL);
    while (waitpid(helper->process, NULL, 0) < 0 && errno == EINTR) {
    }
    g_close(helper->output, NULL);
}

/* What is left of the helper's output. Nothing in it is trusted. */
typedef struct {
    const guint8 *at;
    size_t left;
} Cursor;

static bool take(Cursor *cursor, void *into, size_t size) {
    if (size > cursor->left)
        return false;
    memcpy(into, cursor->at, size);
    cursor->at += size;
    cursor->left -= size;
    return true;
}

static bool refuse_broken(const Importer *importer, GError **error) {
    return input_refuse(
        error, importer->name,
        "the STEP reader broke off; the file may be damaged, or need more memory than is free");
}

static bool take_body(Importer *importer, Cursor *cursor, const struct StepRecord *record, GError **error) {
    RawMesh *raw = &importer->raw;
    uint32_t base = (uint32_t)raw->vertices.count;
    if (!importer_check_counts(importer->name, (double)raw->faces.count + record->triangle_count,
                               (double)base + record->vertex_count, error))
        return false;
    for (uint32_t i = 0; i < record->vertex_count; i++) {
        Vec3 at;
        if (!take(cursor, &at, sizeof at) || !input_is_coordinate(at.x) || !input_is_coordinate(at.y) ||
            !input_is_coordinate(at.z))
            return refuse_broken(importer, error);
        LIST_ADD(&raw->vertices, at);
    }
    for (uint32_t i = 0; i < record->triangle_count; i++) {
        struct StepTriangle triangle;
        const uint32_t *corners = triangle.corners;
        if (!take(cursor, &triangle, sizeof triangle) ||
            MAX(corners[0], MAX(corners[1], corners[2])) >= record->vertex_count)
            return refuse_broken(importer, error);
        LIST_ADD(&raw->faces, (RawFace){{base + corners[0], base + corners[1], base + corners[2]}});
        LIST_ADD(&raw->cad_faces,
                 (CadFace){triangle.face, {triangle.normal[0], triangle.normal[1], triangle.normal[2]}});
    }
    return true;
}

static bool take_records(Importer *importer, Cursor cursor, GError **error) {
    struct StepRecord record;
    while (take(&cursor, &record, sizeof record) && record.text_bytes <= cursor.left) {
        g_autofree char *bytes = g_malloc0((size_t)record.text_bytes + 1);
        take(&cursor, bytes, record.text_bytes);
        g_autofree char *text = g_utf8_make_valid(bytes, -1);
        if (record.kind == STEP_END)
            return true;
        if (record.kind == STEP_FAILURE)
            return input_refuse(error, importer->name, "%s", text);
        if (record.kind == STEP_WARNING) {
            g_ptr_array_add(importer->warnings, g_steal_pointer(&text));
        } else if (record.kind == STEP_TITLE) {
            g_free(importer->title);
            importer->title = g_steal_pointer(&text);
        } else if (record.kind == STEP_BODY && record.triangle_count > 0) {
            importer_begin_body(importer, text);
            if (!take_body(importer, &cursor, &record, error))
                return false;
        } else {
            break;
        }
    }
    return refuse_broken(importer, error);
}

bool step_read(Importer *importer, GBytes *bytes, GError **error) {
    Helper helper = {0};
    if (!start_helper(importer, bytes, &helper, error))
        return false;
    g_autoptr(GByteArray) output = g_byte_array_new();
    bool is_gathered = gather(importer, &helper, output, error);
    end_helper(&helper);
    importer->unit_is_certain = true;
    return is_gathered && take_records(importer, (Cursor){output->data, output->len}, error);
}
