#include "base/error.h"
#include "io/layered_model_json.h"
#include "probes.h"
#include "suites.h"
#include "support/files.h"

#include <string.h>

/* In the JSON below, an apostrophe stands for a quotation mark. */
#define HEAD "{'layered_model': 1, 'height': 2, "
#define OUTLINE "'outline': {'shape': 'rectangle', 'width': 6, 'length': 4}, "
#define HOLE "'hole': {'shape': 'circle', 'diameter': 1}, "
#define PATTERN "'pattern': {'type': 'square', 'pitch': 1.5, 'margin': 0.4}"
#define PLATE HEAD OUTLINE HOLE PATTERN

static LayeredModel *parse(const char *json, GError **error) {
    g_autofree char *text = g_strdelimit(g_strdup(json), "'", '"');
    g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
    return layered_model_parse("model.json", bytes, error);
}

static Slicer *slicer_from(const char *json, const char *changes, GError **error) {
    g_autoptr(LayeredModel) model = parse(json, error);
    Settings settings = settings_from(changes);
    return model ? slicer_for_model(model, &settings, error) : NULL;
}

static void test_the_flame_arrester_follows_the_paper(void) {
    const char *path = source_path("resources/samples/flame-arrester.json");
    g_assert_true(layered_model_recognize(path));
    g_autoptr(LayeredModel) model = layered_model_read(path, NULL);
    Settings settings = settings_defaults();
    g_autoptr(Slicer) slicer = slicer_for_model(model, &settings, NULL);
    g_assert_cmpuint(slicer->layer_count, ==, 366);
    g_assert_cmpuint(model->centres.count, >, 10000);
    for (size_t i = 0; i < model->centres.count; i++)
        g_assert_cmpfloat_with_epsilon(vec2_length(model->centres.items[i]), (74 + 6.05) / 2,
                                       (74 - 6.05) / 2);

    g_auto(Slice) allowance = {0}, twisted = {0};
    g_assert_true(slicer_cut(slicer, 32, &allowance, NULL));
    g_assert_cmpfloat(vec2_length(allowance.shift), ==, 0);
    double solid_mm2 = M_PI * (75 * 75 - 5.05 * 5.05 - 0.25 * (double)model->centres.count);
    g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&allowance.bodies[BODY_PART]), solid_mm2, 1e-4);

    /* See the paper's equation 31. In this layer, channels break through the rim, which must stay a chain of
     * circular arcs. */
    g_assert_true(slicer_cut(slicer, 149, &twisted, NULL));
    g_assert_cmpfloat_with_epsilon(twisted.shift.x, cos(M_PI / 5 * (150 - 33) * 0.03) - 1, 1e-9);
    g_assert_cmpfloat_with_epsilon(twisted.shift.y, sin(M_PI / 5 * (150 - 33) * 0.03), 1e-9);
    const Drawing *section = &twisted.bodies[BODY_PART];
    g_assert_cmpuint(section->curves.count, >, section->loops.count + 100);
    for (size_t i = 0; i < section->curves.count; i++)
        g_assert_false(curve_is_line(&section->curves.items[i]));
}

static void test_every_figure_is_scanned_once(void) {
    static const char *const models[] = {
        PLATE ", 'guide': {'type': 'helix', 'radius': 0.5, 'pitch': -4}}",
        HEAD "'outline': {'shape': 'ellipse', 'width': 4, 'length': 6, 'angle': 20, 'holes': [{'shape': "
             "'rectangle', "
             "'width': 1, 'length': 1, 'centre': [1, 0]}]}, 'hole': {'shape': 'ellipse', 'width': 1, "
             "'length': 0.4}, "
             "'pattern': {'type': 'triangular', 'pitch': 1.1}}",
        HEAD "'outline': {'shape': 'polygon', 'points': [[0, 0], [0, 4], [2, 4], [2, 2], [4, 2], [4, 0], [0, "
             "0]]}, "
             "'hole': {'shape': 'rectangle', 'width': 0.8, 'length': 0.8}, 'pattern': {'type': 'square', "
             "'pitch': 1}, "
             "'guide': {'type': 'polyline', 'points': [[0, 0, 0], [0.4, 0, 1], [0.4, 0.3, 1.5]]}}",
        HEAD OUTLINE
        "'hole': {'shape': 'polygon', 'points': [[0, 0], [1, 0], [1, 1], [0.54, 1], [0.54, 0.2], "
        "[0.46, 0.2], [0.46, 1], [0, 1]]}, " PATTERN "}",
        HEAD OUTLINE HOLE "'pattern': {'type': 'triangular', 'pitch': 1.06}}",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        g_test_message("model %zu", i);
        g_autoptr(GError) error = NULL;
        g_autoptr(Slicer) slicer = slicer_from(models[i], "layer_height=0.5", &error);
        g_assert_no_error(error);
        for (size_t index = 1; index < slicer->layer_count; index += 2) {
            g_auto(PlannedLayer) planned = plan_layer(slicer, index);
            assert_scanned_once(slicer, &planned);
            g_assert_true(i < 3 || planned.toolpaths.tally.thin_features[BODY_PART] >=
                                       slicer->model->centres.count / 2);
        }
    }
}

static void test_a_square_pattern_keeps_its_margin(void) {
    g_autoptr(Slicer) slicer = slicer_from(PLATE ", 'cutting_allowance': 1}", "layer_height=0.1", NULL);
    g_assert_cmpuint(slicer->layer_count, ==, 30);
    g_auto(PlannedLayer) planned = plan_layer(slicer, 29);
    g_assert_cmpuint(slicer->model->centres.count, ==, 9);
    g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&planned.layer.bodies[BODY_PART]), 24 - 9 * M_PI / 4,
                                   1e-4);
}

static void test_a_flat_guide_is_refused(void) {
    const char *helix = PLATE ", 'guide': {'type': 'helix', 'radius': 1, 'pitch': 5}}";
    GError *error = NULL;
    g_assert_null(slicer_from(helix, "angle=45", &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "rises at 38.5°, and the overhang angle is 45°");
    g_autoptr(Slicer) lenient = slicer_from(helix, "angle=38", NULL);
    g_assert_nonnull(lenient);
    g_assert_null(
        slicer_from(PLATE ", 'guide': {'type': 'polyline', 'points': [[0, 0, 0], [1, 0, 1], [1, 1, 1.5]]}}",
                    "angle=45", &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "at a height of 1 mm it rises at 26.5°");
}

static void test_faults_are_named(void) {
    static const struct {
        const char *json, *cause;
    } cases[] = {
        {"", "holds no text"},
        {"[1]", "a JSON object"},
        {HEAD "\n\n'outline' 1}", "not valid JSON, at line 3"},
        {"{'layered_model': 2}", "\"layered_model\" must be given as 1"},
        {"{'layered_model': 1, 'height': '2'}", "\"height\" must be a number from 0.01 to 1000"},
        {"{'layered_model': 1, 'height': 1e999}", "\"height\" must be a number"},
        {PLATE ", 'height': 3}", "\"height\" is given twice"},
        {PLATE ", 'giude': {}}", "\"giude\" is not known; the keys here are"},
        {HEAD HOLE PATTERN "}", "\"outline\" is missing"},
        {HEAD "'outline': {'shape': 'star'}}", "\"outline.shape\" must be \"circle\" or"},
        {HEAD "'outline': {'shape': 'circle'}}", "\"outline\" needs either a radius or a diameter"},
        {HEAD "'outline': {'shape': 'circle', 'radius': 4, 'holes': [7]}}",
         "\"outline.holes[0].shape\" is missing"},
        {HEAD "'outline': {'shape': 'circle', 'radius': 4, 'centre': [1]}}", "takes a point as [x, y]"},
        {HEAD "'outline': {'shape': 'polygon', 'points': [[0, 0], [2, 2], [2, 0], [0, 3]]}}",
         "crosses or touches"},
        {HEAD "'outline': {'shape': 'polygon', 'points': [[1, 1], [1, 1], [1, 1]]}}",
         "\"outline\" has no area"},
        {HEAD OUTLINE HOLE "'pattern': {'type': 'square', 'pitch': 1}}", "channels would touch"},
        {HEAD OUTLINE HOLE "'pattern': {'type': 'square', 'pitch': 2, 'margin': 3}}", "no channel fits"},
        {HEAD "'outline': {'shape': 'circle', 'radius': 500}, " HOLE PATTERN "}", "too fine"},
        {PLATE ", 'guide': {'type': 'helix', 'radius': 1, 'pitch': 0}}", "\"guide.pitch\" must not be 0"},
        {PLATE ", 'guide': {'type': 'polyline', 'points': [[0, 0, 0], [0, 0, 0]]}}",
         "must start at z = 0 and rise"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        g_assert_null(parse(cases[i].json, &error));
        assert_contains(error->message, "model.json");
        assert_refusal(&error, ESPALIER_ERROR_INPUT, cases[i].cause);
    }
}

static void test_words_as_people_type_them(void) {
    static const char *const models[] = {
        HEAD OUTLINE "'Hole': {'shape': 'Circle', 'diameter ': 1}, " PATTERN "}",
        HEAD OUTLINE HOLE "'pattern': {'type': '\u00a0SQUARE ', 'pitch': 1.5, 'margin': 0.4}}",
        PLATE ", 'comment': 'Gr\xf6\xdf"
              "e'}",
        PLATE ", 'comment': '\x83\x5c\x95\x5c'}", /* in Shift JIS, each of these ends in a backslash's byte */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(LayeredModel) model = parse(models[i], &error);
        g_assert_no_error(error);
        g_assert_cmpuint(model->centres.count, ==, 9);
    }
}

static void test_models_are_told_by_content(void) {
    g_assert_true(
        layered_model_recognize(scratch_file("model.txt", "\xef\xbb\xbf\r\n{\"layered_model\": 1", -1)));
    g_assert_false(layered_model_recognize(scratch_file("preset.json", "{\"angle\": 40}", -1)));
    g_assert_false(layered_model_recognize(scratch_file("empty.json", "", -1)));
    g_assert_false(layered_model_recognize(source_path("resources/samples/bracket.stl")));
    g_assert_false(layered_model_recognize(scratch_path("missing.json")));
}

void add_model_tests(void) {
    g_test_add_func("/models/flame-arrester", test_the_flame_arrester_follows_the_paper);
    g_test_add_func("/models/figures", test_every_figure_is_scanned_once);
    g_test_add_func("/models/margin", test_a_square_pattern_keeps_its_margin);
    g_test_add_func("/models/overhang", test_a_flat_guide_is_refused);
    g_test_add_func("/models/faults", test_faults_are_named);
    g_test_add_func("/models/words", test_words_as_people_type_them);
    g_test_add_func("/models/recognition", test_models_are_told_by_content);
}
