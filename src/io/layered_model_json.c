/* Parses and validates the JSON file of a layered model. Every error names the file, and the faulty member by
 * its path. */
#include "io/layered_model_json.h"

#include "base/number.h"
#include "io/input.h"
#include "io/json.h"
#include "layers/plane/polygons.h"

#include <glib/gstdio.h>
#include <string.h>

/* Reading the members of a JSON object. */

/* A JSON object and its path, which is "" for the root and otherwise like "outline.holes[2]". */
typedef struct {
    const cJSON *json;
    const char *file;
    char path[48];
} Members;

#define MAX_COORDINATE_MM 1000

static char *path_of(const Members *members, const char *key) {
    return g_strconcat(members->path, *members->path && key ? "." : "", key, NULL);
}

/* Sets the error "Cannot read FILE: "PATH.KEY" CAUSE." and returns false. The key may be NULL. */
G_GNUC_PRINTF(4, 5)
static bool members_refuse(const Members *members, const char *key, GError **error, const char *cause_format,
                           ...) {
    va_list arguments;
    va_start(arguments, cause_format);
    g_autofree char *cause = g_strdup_vprintf(cause_format, arguments);
    va_end(arguments);
    g_autofree char *path = path_of(members, key);
    g_autofree char *shown = g_utf8_make_valid(path, MIN((gssize)strlen(path), 80));
    return input_refuse(error, members->file, "\"%s\" %s", shown, cause);
}

static const cJSON *member(const Members *members, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(members->json, key);
}

/* Refuses a member that is missing or wrong, saying what it must be. */
static bool expect(const Members *members, const char *key, const char *what, GError **error) {
    return members_refuse(members, key, error, "%smust be %s", member(members, key) ? "" : "is missing; it ",
                          what);
}

static bool members_have(const Members *members, const char *key) {
    return member(members, key) != NULL;
}

/* Refuses a value that is not an object, and a key that is repeated or not among `keys`, which end in
 * NULL. */
static bool members_check_keys(const Members *members, const char *const *keys, GError **error) {
    if (!cJSON_IsObject(members->json))
        return members_refuse(members, NULL, error, "must be an object, in braces");
    for (const cJSON *item = members->json->child; item; item = item->next) {
        if (!g_strv_contains(keys, item->string)) {
            g_autofree char *known = g_strjoinv(", ", (char **)keys);
            return members_refuse(members, item->string, error, "is not known; the keys here are %s", known);
        }
        if (member(members, item->string) != item)
            return members_refuse(members, item->string, error, "is given twice");
    }
    return true;
}

static bool members_object(const Members *members, const char *key, Members *object, GError **error) {
    *object = (Members){.json = member(members, key), .file = members->file};
    g_autofree char *path = path_of(members, key);
    g_strlcpy(object->path, path, sizeof object->path);
    return cJSON_IsObject(object->json) || expect(members, key, "an object, in braces", error);
}

/* Wraps an item of the list `key`. */
static Members members_item(const Members *members, const char *key, const cJSON *item, size_t index) {
    Members object = {.json = item, .file = members->file};
    g_autofree char *path = path_of(members, key);
    g_snprintf(object.path, sizeof object.path, "%s[%zu]", path, index);
    return object;
}

/* Returns the member if it is a list of `least` to `most` items. Otherwise sets the error and returns
 * NULL. */
static const cJSON *members_list(const Members *members, const char *key, int least, int most,
                                 GError **error) {
    const cJSON *list = member(members, key);
    if (cJSON_IsArray(list) && cJSON_GetArraySize(list) >= least && cJSON_GetArraySize(list) <= most)
        return list;
    g_autofree char *what = g_strdup_printf("a list of %d to %d items", least, most);
    expect(members, key, what, error);
    return NULL;
}

static bool is_number_within(const cJSON *json, double low, double high) {
    return json && cJSON_IsNumber(json) && json->valuedouble >= low && json->valuedouble <= high;
}

static bool members_number(const Members *members, const char *key, double low, double high, double *value,
                           GError **error) {
    const cJSON *number = member(members, key);
    if (is_number_within(number, low, high)) {
        *value = number->valuedouble;
        return true;
    }
    g_autofree char *what =
        g_strdup_printf("a number from %s to %s", number_text(low).text, number_text(high).text);
    return expect(members, key, what, error);
}

/* Like members_number, but a missing member leaves the value as it is. */
static bool members_optional_number(const Members *members, const char *key, double low, double high,
                                    double *value, GError **error) {
    return !member(members, key) || members_number(members, key, low, high, value, error);
}

/* Reads a string that must be one of `words`, which end in NULL, and gives its index. */
static bool members_word(const Members *members, const char *key, const char *const *words, int *index,
                         GError **error) {
    const char *word = cJSON_GetStringValue(member(members, key));
    for (*index = 0; word && words[*index]; (*index)++)
        if (g_str_equal(words[*index], word))
            return true;
    g_autofree char *known = g_strjoinv("\" or \"", (char **)words);
    g_autofree char *what = g_strdup_printf("\"%s\"", known);
    return expect(members, key, what, error);
}

/* Reads `json`, which is or belongs to the member `key`, as [x, y] or [x, y, z]. */
static bool members_point(const Members *members, const char *key, const cJSON *json, int dimensions,
                          Vec3 *point, GError **error) {
    double coordinates[3] = {0};
    bool is_point = cJSON_IsArray(json) && cJSON_GetArraySize(json) == dimensions;
    for (int i = 0; is_point && i < dimensions; i++) {
        is_point = is_number_within(cJSON_GetArrayItem(json, i), -MAX_COORDINATE_MM, MAX_COORDINATE_MM);
        coordinates[i] = cJSON_GetNumberValue(cJSON_GetArrayItem(json, i));
    }
    *point = (Vec3){coordinates[0], coordinates[1], coordinates[2]};
    return is_point ||
           members_refuse(members, key, error, "takes a point as %s, with numbers from -%d to %d",
                          dimensions == 2 ? "[x, y]" : "[x, y, z]", MAX_COORDINATE_MM, MAX_COORDINATE_MM);
}

/* Reading a plane figure: a circle, an ellipse, a rectangle or a polygon. */

#define MIN_FIGURE_MM 0.02
#define MAX_FIGURE_MM 1000

enum {
    MAX_FIGURE_CORNERS = 500
};

typedef enum {
    FIGURE_CIRCLE,
    FIGURE_ELLIPSE,
    FIGURE_RECTANGLE,
    FIGURE_POLYGON,
} FigureKind;

typedef struct {
    Vec2 centre, axis;
} Position;

static bool read_position(const Members *figure, Position *position, GError **error) {
    Vec3 centre = {0};
    double angle_deg = 0;
    const cJSON *given = cJSON_GetObjectItemCaseSensitive(figure->json, "centre");
    if ((given && !members_point(figure, "centre", given, 2, &centre, error)) ||
        !members_optional_number(figure, "angle", -360, 360, &angle_deg, error))
        return false;
    *position = (Position){{centre.x, centre.y}, vec2_heading(radians(angle_deg))};
    return true;
}

static bool read_circle(const Members *figure, Position position, Drawing *drawing, GError **error) {
    bool has_radius = members_have(figure, "radius");
    if (has_radius == members_have(figure, "diameter"))
        return members_refuse(figure, NULL, error, "needs either a radius or a diameter");
    double radii = has_radius ? 1 : 2, size_mm = 0;
    if (!members_number(figure, has_radius ? "radius" : "diameter", radii * MIN_FIGURE_MM / 2,
                        radii * MAX_FIGURE_MM / 2, &size_mm, error))
        return false;
    drawing_add_ellipse(drawing, ellipse_circle(position.centre, size_mm / radii));
    return true;
}

static bool add_polygon(const Members *figure, Vec2 *corners, size_t count, Position position,
                        Drawing *drawing, GError **error) {
    for (size_t i = 0; i < count; i++)
        corners[i] = vec2_add(position.centre, vec2_turned(corners[i], position.axis));
    g_auto(Drawing) polygon = {0};
    drawing_add_polyline(&polygon, corners, count, true);
    if (!polygons_are_simple(&polygon, MIN_FIGURE_MM))
        return members_refuse(figure, NULL, error, "crosses or touches itself");
    if (fabs(drawing_area_mm2(&polygon)) < squared(MIN_FIGURE_MM) / 2)
        return members_refuse(figure, NULL, error, "has no area");
    if (drawing_area_mm2(&polygon) > 0)
        drawing_append(drawing, &polygon);
    else
        drawing_append_holes(drawing, &polygon, (Vec2){0, 0}, 0);
    return true;
}

static bool read_polygon(const Members *figure, Position position, Drawing *drawing, GError **error) {
    const cJSON *points = members_list(figure, "points", 3, MAX_FIGURE_CORNERS, error);
    if (!points)
        return false;
    Vec2 corners[MAX_FIGURE_CORNERS];
    size_t count = 0;
    for (const cJSON *item = points->child; item; item = item->next) {
        Vec3 point;
        if (!members_point(figure, "points", item, 2, &point, error))
            return false;
        corners[count++] = (Vec2){point.x, point.y};
    }
    return add_polygon(figure, corners, count, position, drawing, error);
}

static bool read_sized(const Members *figure, FigureKind kind, Position position, Drawing *drawing,
                       GError **error) {
    Vec2 size = {0};
    if (!members_number(figure, "width", MIN_FIGURE_MM, MAX_FIGURE_MM, &size.x, error) ||
        !members_number(figure, "length", MIN_FIGURE_MM, MAX_FIGURE_MM, &size.y, error))
        return false;
    Vec2 half = vec2_scale(size, 0.5);
    if (kind == FIGURE_RECTANGLE) {
        Vec2 corners[] = {{-half.x, -half.y}, {half.x, -half.y}, half, {-half.x, half.y}};
        return add_polygon(figure, corners, G_N_ELEMENTS(corners), position, drawing, error);
    }
    Vec2 axis = half.x >= half.y ? position.axis : vec2_left(position.axis);
    drawing_add_ellipse(drawing,
                        (Ellipse){position.centre, axis, greater(half.x, half.y), lesser(half.x, half.y)});
    return true;
}

/* Adds one anticlockwise loop. The object may have one more key, `other_key`, unless that is NULL. */
static bool figure_read(const Members *figure, const char *other_key, Drawing *drawing, GError **error) {
    static const char *const kinds[] = {[FIGURE_CIRCLE] = "circle",
                                        [FIGURE_ELLIPSE] = "ellipse",
                                        [FIGURE_RECTANGLE] = "rectangle",
                                        [FIGURE_POLYGON] = "polygon",
                                        NULL};
    const char *const keys[][7] = {
        [FIGURE_CIRCLE] = {"shape", "radius", "diameter", "centre", other_key},
        [FIGURE_ELLIPSE] = {"shape", "width", "length", "centre", "angle", other_key},
        [FIGURE_RECTANGLE] = {"shape", "width", "length", "centre", "angle", other_key},
        [FIGURE_POLYGON] = {"shape", "points", "centre", "angle", other_key},
    };
    int kind = 0;
    Position position;
    if (!members_word(figure, "shape", kinds, &kind, error) ||
        !members_check_keys(figure, keys[kind], error) || !read_position(figure, &position, error))
        return false;
    if (kind == FIGURE_CIRCLE)
        return read_circle(figure, position, drawing, error);
    return kind == FIGURE_POLYGON ? read_polygon(figure, position, drawing, error)
                                  : read_sized(figure, (FigureKind)kind, position, drawing, error);
}

/* Reading the whole model. */

#define VERSION_KEY "layered_model"
#define MAX_HEIGHT_MM 1000

enum {
    MAX_MODEL_BYTES = 1 << 18,
    MAX_OPENINGS = 100,
    MAX_OUTLINE_CURVES = 2000,
    MAX_GUIDE_POINTS = 2000,
};

bool layered_model_recognize(const char *path) {
    /* Only a regular file is inspected, since reading from a pipe would consume its data. */
    FILE *stream = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_fopen(path, "rb") : NULL;
    if (!stream)
        return false;
    g_autofree char *head = g_malloc(MAX_MODEL_BYTES);
    g_autoptr(GBytes) bytes = g_bytes_new_static(head, fread(head, 1, MAX_MODEL_BYTES, stream));
    g_autoptr(GBytes) decoded = fclose(stream) == 0 ? input_decode(bytes) : NULL;
    if (!decoded || g_bytes_get_size(decoded) == 0)
        return false;
    g_autofree char *text =
        g_ascii_strdown(g_bytes_get_data(decoded, NULL), (gssize)g_bytes_get_size(decoded));
    /* After a comment or a fence of Markdown it is not JSON, but it should be refused as such. */
    char first = g_strchug(text)[0];
    return (first == '{' || first == '/' || first == '`') &&
           (strstr(text, "\"" VERSION_KEY "\"") || strstr(text, "\"outline\""));
}

static bool read_outline(const Members *root, LayeredModel *model, GError **error) {
    Members outline;
    if (!members_object(root, "outline", &outline, error) ||
        !figure_read(&outline, "holes", &model->outline, error))
        return false;
    if (!members_have(&outline, "holes"))
        return true;
    const cJSON *holes = members_list(&outline, "holes", 0, MAX_OPENINGS, error);
    if (!holes)
        return false;
    for (const cJSON *item = holes->child; item; item = item->next) {
        Members opening = members_item(&outline, "holes", item, model->openings.loops.count);
        if (!figure_read(&opening, NULL, &model->openings, error))
            return false;
    }
    return model->openings.curves.count <= MAX_OUTLINE_CURVES ||
           members_refuse(&outline, "holes", error, "has more than %d corners in all", MAX_OUTLINE_CURVES);
}

static bool is_convex(const CurveList *loop) {
    for (size_t i = 0; i < loop->count; i++) {
        const Curve *in = &loop->items[i], *out = &loop->items[(i + 1) % loop->count];
        if (vec2_cross(vec2_sub(in->to, in->from), vec2_sub(out->to, out->from)) < 0)
            return false;
    }
    return true;
}

static bool place_channels(LayeredModel *model, ChannelPattern pattern, GError **error) {
    ChannelsOutcome outcome = layered_model_place_channels(model, pattern, error);
    if (outcome == CHANNELS_TOUCH)
        return input_refuse(error, model->name,
                            "its channels would touch; make \"pattern.pitch\" larger or \"hole\" smaller");
    if (outcome == CHANNELS_TOO_MANY)
        return input_refuse(error, model->name,
                            "its pattern is too fine, with room for more than %zu such channels; make "
                            "\"pattern.pitch\" larger",
                            layered_model_max_channels(model));
    if (outcome == CHANNELS_NONE_FIT)
        return input_refuse(
            error, model->name,
            "no channel fits its outline; make \"pattern.margin\" or \"pattern.pitch\" smaller");
    return outcome == CHANNELS_PLACED;
}

static bool read_channels(const Members *root, LayeredModel *model, GError **error) {
    static const char *const kinds[] = {
        [PATTERN_TRIANGULAR] = "triangular", [PATTERN_SQUARE] = "square", NULL};
    Members hole, pattern;
    int kind = 0;
    ChannelPattern channels = {0};
    bool is_read = members_object(root, "hole", &hole, error) &&
                   figure_read(&hole, NULL, &model->hole, error) &&
                   members_object(root, "pattern", &pattern, error) &&
                   members_check_keys(&pattern, (const char *[]){"type", "pitch", "margin", NULL}, error) &&
                   members_word(&pattern, "type", kinds, &kind, error) &&
                   members_number(&pattern, "pitch", 0.05, 1000, &channels.pitch_mm, error) &&
                   members_optional_number(&pattern, "margin", 0, 500, &channels.margin_mm, error);
    channels.kind = (Pattern)kind;
    model->hole_is_convex = is_convex(&model->hole.curves);
    return is_read && place_channels(model, channels, error);
}

static bool read_helix(const Members *helix, Guide *guide, GError **error) {
    return members_check_keys(helix, (const char *[]){"type", "radius", "pitch", NULL}, error) &&
           members_number(helix, "radius", 0.001, 500, &guide->helix_radius_mm, error) &&
           members_number(helix, "pitch", -100000, 100000, &guide->helix_pitch_mm, error) &&
           (guide->helix_pitch_mm != 0 || members_refuse(helix, "pitch", error, "must not be 0"));
}

static bool read_polyline(const Members *polyline, Guide *guide, GError **error) {
    if (!members_check_keys(polyline, (const char *[]){"type", "points", NULL}, error))
        return false;
    const cJSON *points = members_list(polyline, "points", 2, MAX_GUIDE_POINTS, error);
    if (!points)
        return false;
    for (const cJSON *item = points->child; item; item = item->next) {
        Vec3 point;
        if (!members_point(polyline, "points", item, 3, &point, error))
            return false;
        if (guide->points.count ? point.z <= guide->points.items[guide->points.count - 1].z : point.z != 0)
            return members_refuse(polyline, "points", error,
                                  "must start at z = 0 and rise from each to the next");
        LIST_ADD(&guide->points, point);
    }
    return true;
}

static bool read_guide(const Members *root, Guide *guide, GError **error) {
    if (!members_have(root, "guide"))
        return true;
    Members curve;
    int kind = 0;
    if (!members_object(root, "guide", &curve, error) ||
        !members_word(&curve, "type", (const char *[]){"helix", "polyline", NULL}, &kind, error))
        return false;
    return kind == 0 ? read_helix(&curve, guide, error) : read_polyline(&curve, guide, error);
}

static bool read_model(const Members *root, LayeredModel *model, GError **error) {
    static const char *const keys[] = {
        VERSION_KEY, "comment", "height", "cutting_allowance", "outline", "hole", "pattern", "guide", NULL};
    if (!cJSON_IsObject(root->json))
        return input_refuse(error, root->file, "a layered model is a JSON object, in braces");
    if (cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(root->json, VERSION_KEY)) != 1)
        return members_refuse(root, VERSION_KEY, error, "must be given as 1, the only version so far");
    return members_check_keys(root, keys, error) &&
           members_number(root, "height", 0.01, MAX_HEIGHT_MM, &model->height_mm, error) &&
           members_optional_number(root, "cutting_allowance", 0, 100, &model->allowance_mm, error) &&
           read_outline(root, model, error) && read_guide(root, &model->guide, error) &&
           read_channels(root, model, error);
}

/* In these code pages the second byte of a character may be that of a backslash. Only a comment can hold such
 * a character, so it does not matter which of them is the right one. */
static cJSON *parse_double_bytes(const char *text) {
    static const char *const code_pages[] = {"CP932", "GB18030", "BIG5"};
    cJSON *json = NULL;
    for (size_t i = 0; !json && i < G_N_ELEMENTS(code_pages); i++) {
        g_autofree char *converted = g_convert(text, -1, "UTF-8", code_pages[i], NULL, NULL, NULL);
        json = converted ? cJSON_ParseWithOpts(converted, NULL, true) : NULL;
    }
    return json;
}

/* Rewrites a word in lower case and without padding. Full-width letters and no-break spaces become plain. */
static void tidy_word(char *word) {
    g_autofree char *plain =
        word && g_utf8_validate(word, -1, NULL) ? g_utf8_normalize(word, -1, G_NORMALIZE_NFKC) : NULL;
    g_autofree char *tidy = plain ? g_ascii_strdown(g_strstrip(plain), -1) : NULL;
    if (tidy && strlen(tidy) <= strlen(word))
        g_strlcpy(word, tidy, strlen(word) + 1);
}

static void tidy_words(cJSON *json) {
    tidy_word(json->string);
    tidy_word(cJSON_GetStringValue(json));
    for (cJSON *item = json->child; item; item = item->next)
        tidy_words(item);
}

static cJSON *parse_json(const char *name, GBytes *bytes, GError **error) {
    if (g_bytes_get_size(bytes) > MAX_MODEL_BYTES) {
        input_refuse(error, name, "a layered model takes at most %d kB", MAX_MODEL_BYTES >> 10);
        return NULL;
    }
    g_autoptr(GBytes) decoded = input_decode(bytes);
    if (!decoded || g_bytes_get_size(decoded) == 0) {
        input_refuse(error, name, "it holds no text");
        return NULL;
    }
    g_autofree char *text = g_strndup(g_bytes_get_data(decoded, NULL), g_bytes_get_size(decoded));
    const char *end = text;
    cJSON *json = cJSON_ParseWithOpts(text, &end, true);
    if (!json && !g_utf8_validate(text, -1, NULL))
        json = parse_double_bytes(text);
    if (json)
        tidy_words(json);
    else
        input_refuse(error, name, "it is not valid JSON, at line %zu", input_line_number(text, end));
    return json;
}

LayeredModel *layered_model_parse(const char *name, GBytes *bytes, GError **error) {
    g_autoptr(cJSON) json = parse_json(name, bytes, error);
    if (!json)
        return NULL;
    g_autoptr(LayeredModel) model = g_atomic_rc_box_new0(LayeredModel);
    model->name = g_filename_display_basename(name);
    return read_model(&(Members){.json = json, .file = name}, model, error) ? g_steal_pointer(&model) : NULL;
}

LayeredModel *layered_model_read(const char *path, GError **error) {
    g_autoptr(GBytes) bytes = input_load(path, error);
    return bytes ? layered_model_parse(path, bytes, error) : NULL;
}
