/* The layer view, and layered models in the window. */
#include "gui/layers/canvas.h"
#include "gui/layers/layer-view.h"
#include "harness.h"
#include "support/prisms.h"

#include <string.h>
#include <unistd.h>

#define PLATE_MODEL(helix_pitch)                                                                             \
    "{\"layered_model\": 1, \"height\": 0.6, \"outline\": {\"shape\": \"circle\", \"diameter\": 6},"         \
    "\"hole\": {\"shape\": \"circle\", \"diameter\": 1}, \"pattern\": {\"type\": \"square\", \"pitch\": 2}," \
    "\"guide\": {\"type\": \"helix\", \"radius\": 1, \"pitch\": " #helix_pitch "}}"

static EspalierLayerView *view_of(Harness *h) {
    return ESPALIER_LAYER_VIEW(
        gtk_widget_get_ancestor(find(h->window, "layer_slider"), ESPALIER_TYPE_LAYER_VIEW));
}

static EspalierLayerCanvas *canvas_of(Harness *h) {
    return find(view_of(h), "canvas");
}

/* How many pixels of the finished picture are close to the colour of a kind of line. */
static unsigned count_pixels(Harness *h, LineKind kind) {
    WAIT_UNTIL(espalier_layer_canvas_get_picture(canvas_of(h)));
    GdkTexture *picture = espalier_layer_canvas_get_picture(canvas_of(h));
    size_t width = (size_t)gdk_texture_get_width(picture),
           count = width * (size_t)gdk_texture_get_height(picture);
    g_autofree uint32_t *pixels = g_new0(uint32_t, count);
    gdk_texture_download(picture, (unsigned char *)pixels, 4 * width);
    GdkRGBA colour = line_kind_colour(kind, false);
    Vec3 wanted = vec_scale((Vec3){colour.red, colour.green, colour.blue}, 255);
    unsigned near = 0;
    for (size_t i = 0; i < count; i++)
        near +=
            vec_distance(wanted, (Vec3){pixels[i] >> 16 & 255, pixels[i] >> 8 & 255, pixels[i] & 255}) < 50;
    return near;
}

static void await_text(Harness *h, const char *label_id, const char *part) {
    g_test_message("Waiting for \"%s\" in %s", part, label_id);
    WAIT_UNTIL(strstr(text_of(h, label_id), part));
}

static void test_a_result_is_shown_layer_by_layer(Harness *h) {
    act(h, "app.open", specimen_slab("slab.stl", 5));
    await_result(h);
    click(find(h->window, "layers_button"));
    await_text(h, "build_time", "about 23 min");
    await_text(h, "layer_total", "of 167");
    await_text(h, "layer_figures", "At 0.030 mm:");
    g_assert_cmpuint(count_pixels(h, LINE_JUMPS), >, 50);

    fill_in(gtk_editable_get_delegate(find(h->window, "layer_entry")), "150");
    await_text(h, "layer_figures", "At 4.500 mm: 1 region,");
    unsigned hatched = count_pixels(h, PATH_HATCHES), contoured = count_pixels(h, PATH_CONTOUR);
    g_assert_cmpuint(hatched, >, 1000);
    g_assert_cmpuint(contoured, >, 500);
    click(labelled(view_of(h), "Hatches"));
    g_assert_cmpuint(count_pixels(h, PATH_HATCHES), ==, 0);

    point_at(canvas_of(h), middle_of(canvas_of(h)));
    turn_wheel(-6);
    g_assert_cmpuint(count_pixels(h, PATH_CONTOUR), ==, 0);
    click(find(h->window, "layer_fit"));
    g_assert_cmpuint(count_pixels(h, PATH_CONTOUR), >=, contoured);

    GtkWidget *slider = find(h->window, "layer_slider");
    click(slider);
    await_text(h, "layer_figures", "At 2.");
    press_keys(slider, "End");
    await_text(h, "layer_figures", "At 5.010 mm:");

    espalier_document_set_value(h->document, settings_find("recoat_time"), 30);
    await_text(h, "build_time", "about 1 h 24 min");
}

static void test_a_model_opens_and_is_exported(Harness *h) {
    act(h, "app.open", scratch_file("plate.txt", PLATE_MODEL(10), -1));
    await_text(h, "layer_total", "of 20");
    g_assert_cmpuint(count_pixels(h, PATH_CONTOUR), >, 500);

    const char *path = scratch_path("chosen.cli");
    click(find(h->window, "layer_export"));
    click(labelled(h->window, "Common Layer Interface, ASCII…"));
    GtkWidget *chooser = dialog_of(h->window);
    press_keys(chooser, "ctrl+a");
    type_text(chooser, path);
    press_keys(chooser, "Return");
    WAIT_UNTIL(g_file_test(path, G_FILE_TEST_EXISTS));
    g_autofree char *text = file_text(path);
    assert_contains(text, "$$LAYERS/21\n$$HEADEREND\n$$GEOMETRYSTART\n$$LAYER/0.0000\n$$LAYER/0.0300\n");

    act(h, "app.open", specimen_slab("slab.stl", 3));
    await_result(h);
    g_assert_null(espalier_document_get_model(h->document));
}

static void test_an_export_waits_for_its_model(Harness *h) {
    const char *path = scratch_path("scripted.ovf");
    act(h, "app.open", scratch_file("plate.json", PLATE_MODEL(10), -1));
    act(h, "app.export", path);
    WAIT_UNTIL(g_file_test(path, G_FILE_TEST_EXISTS));
    g_autofree char *bytes = file_text(path);
    g_assert_true(g_str_has_prefix(bytes, "LVF!"));
}

static void test_faulty_models_say_why(Harness *h) {
    act(h, "app.open", scratch_file("broken.json", "{\"layered_model\": 1, \"height\": -1}", -1));
    WAIT_UNTIL(strstr(message_of(h), "\"height\" must be a number"));

    act(h, "app.open", scratch_file("flat.json", PLATE_MODEL(5), -1));
    await_text(h, "layer_notice", "too flat");
    g_assert_false(gtk_widget_is_sensitive(find(h->window, "layer_export")));
    espalier_document_set_value(h->document, settings_find("angle"), 35);
    await_text(h, "layer_figures", "At 0.030 mm:");
    g_assert_false(gtk_widget_get_visible(find(h->window, "layer_notice")));
}

static void test_models_keep_their_place_in_the_queue(Harness *h) {
    act(h, "app.open", specimen_slab("slab.stl", 3));
    act(h, "app.export", scratch_path("slab-out.stl"));
    act(h, "app.open", scratch_file("plate.json", PLATE_MODEL(10), -1));
    act(h, "app.export", scratch_path("plate.cli"));
    act(h, "app.export", scratch_path("plate.stl"));
    act(h, "app.open", scratch_path("slab.stl"));
    act(h, "app.export", scratch_path("slab.cli"));
    WAIT_UNTIL(h->exports == 3);
    g_assert_cmpuint(h->failures, ==, 1);
    g_assert_false(g_file_test(scratch_path("plate.stl"), G_FILE_TEST_EXISTS));
    g_assert_cmpuint(stl_triangle_count(scratch_path("slab-out.stl")), >, BOX_TRIANGLES);
    g_autofree char *plate = file_text(scratch_path("plate.cli")),
                    *slab = file_text(scratch_path("slab.cli"));
    assert_contains(plate, "$$LAYERS/21\n");
    assert_contains(slab, "$$LAYERS/168\n");
}

/* The hidden view still has layer 150 chosen when the build has shrunk to 67 layers. */
static void test_the_chosen_layer_stays_in_range(Harness *h) {
    act(h, "app.open", specimen_slab("slab.stl", 3));
    await_result(h);
    click(find(h->window, "layers_button"));
    await_text(h, "layer_total", "of 167");
    fill_in(gtk_editable_get_delegate(find(h->window, "layer_entry")), "150");
    click(find(h->window, "layers_button"));
    type_setting(h, "lift", "0");
    act(h, "app.export", scratch_path("top.svg"));
    WAIT_UNTIL(h->exports == 1);
    click(find(h->window, "layers_button"));
    await_text(h, "layer_total", "of 67");
    await_text(h, "layer_figures", "At 2.010 mm:");
}

static void test_an_export_is_cancelled_or_outlives_the_window(Harness *h) {
    act(h, "app.open", scratch_file("plate.json", PLATE_MODEL(10), -1));
    /* With no turn of the main loop in between, the export is still waiting. */
    act(h, "app.export", scratch_path("cancelled.cli"));
    g_assert_true(status_of(h).exports_layers);
    g_signal_emit_by_name(find(h->window, "layer_cancel"), "clicked");
    g_assert_false(status_of(h).exports_layers);
    WAIT_UNTIL(status_of(h).state == STATE_LAYERED_MODEL);

    act(h, "app.export", scratch_path("late.cli"));
    act(h, "app.quit", NULL);
    while (!g_file_test(scratch_path("late.cli"), G_FILE_TEST_EXISTS))
        let_time_pass(20); /* the window that would have been told is gone */
    g_assert_false(g_file_test(scratch_path("cancelled.cli"), G_FILE_TEST_EXISTS));
}

static void assert_layers_spare(Harness *h, const char *path, const char *link_name, const char *reason) {
    g_autoptr(GBytes) before = file_bytes(path);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    unsigned failures = h->failures;
    espalier_document_export(h->document, file, (Target){.output = OUTPUT_LAYERS});
    g_assert_cmpint(symlink(path, scratch_path(link_name)), ==, 0);
    act(h, "app.export", scratch_path(link_name));
    WAIT_UNTIL(h->exports > 0 || h->failures == failures + 2);
    g_assert_cmpuint(h->exports, ==, 0);
    assert_contains(message_of(h), reason);
    g_autoptr(GBytes) after = file_bytes(path);
    g_assert_true(g_bytes_equal(before, after));
}

static void test_layers_never_replace_an_open_file(Harness *h) {
    const char *part = specimen_slab("slab.stl", 3), *project = scratch_path("slab.3mf");
    g_autoptr(GFile) project_file = g_file_new_for_path(project);
    act(h, "app.open", part);
    await_result(h);
    espalier_document_save(h->document, project_file);
    WAIT_UNTIL(!status_of(h).saving);
    assert_layers_spare(h, project, "project.cli", "project.cli is this project");
    assert_layers_spare(h, part, "part.ovf", "part.ovf is the file that the part came from");

    const char *model = scratch_file("plate.json", PLATE_MODEL(10), -1);
    act(h, "app.open", model);
    WAIT_UNTIL(status_of(h).state == STATE_LAYERED_MODEL);
    assert_layers_spare(h, model, "model.svg", "not replaced");
}

static void test_a_lost_sheet_is_named(Harness *h) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 2});
    add_box(triangles, (Vec3){6, 0, 1.01}, (Vec3){7, 6, 1.03});
    act(h, "app.open", scratch_stl("foil.stl", triangles));
    await_result(h);
    click(find(h->window, "layers_button"));
    await_text(h, "layer_warnings", "falls between two layers");
    g_assert_true(gtk_widget_get_visible(find(h->window, "layer_warnings")));
}

int main(int argc, char **argv) {
    harness_init(&argc, &argv);
    harness_add("/layer-view/result", test_a_result_is_shown_layer_by_layer);
    harness_add("/layer-view/warnings", test_a_lost_sheet_is_named);
    harness_add("/layer-view/model", test_a_model_opens_and_is_exported);
    harness_add("/layer-view/waiting-export", test_an_export_waits_for_its_model);
    harness_add("/layer-view/faulty-models", test_faulty_models_say_why);
    harness_add("/layer-view/queue", test_models_keep_their_place_in_the_queue);
    harness_add("/layer-view/range", test_the_chosen_layer_stays_in_range);
    harness_add("/layer-view/cancel-and-close", test_an_export_is_cancelled_or_outlives_the_window);
    harness_add("/layer-view/open-files", test_layers_never_replace_an_open_file);
    return g_test_run();
}
