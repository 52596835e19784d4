/* `espalier-cli render`, with no display. */
#include "../../cli/run.h"
#include "../specimens.h"

#include <png.h>

#define NO_DISPLAY "unset DISPLAY WAYLAND_DISPLAY;"
#define NO_DRIVER "export __EGL_VENDOR_LIBRARY_FILENAMES=none.json;"

/* The size of a picture, and the share of its pixels that has each colour. */
typedef struct {
    unsigned width_px, height_px;
    double cut, warm, blue, red;
} Shares;

static Shares read_shares(const char *name) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    g_assert_true(png_image_begin_read_from_file(&image, scratch_path(name)));
    image.format = PNG_FORMAT_RGB;
    size_t count = (size_t)image.width * image.height;
    g_autofree uint8_t *pixels = g_malloc_n(count, 3);
    g_assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    Shares shares = {.width_px = image.width, .height_px = image.height};
    for (size_t i = 0; i < count; i++) {
        int red = pixels[3 * i], green = pixels[3 * i + 1], blue = pixels[3 * i + 2];
        shares.cut += (red > 90 && red < 130 && blue - red > 18 && blue - red < 32) / (double)count;
        shares.warm += (red > blue + 80 && green > blue + 30) / (double)count;
        shares.blue += (blue > red + 80) / (double)count;
        shares.red += (red > green + 120 && green < blue + 10) / (double)count;
    }
    return shares;
}

static Shares render(int status, const char *arguments) {
    g_autofree char *command =
        g_strconcat("render -o out.png --effort quick --size 200x200 ", arguments, NULL);
    cli_after(NO_DISPLAY, status, command);
    return read_shares("out.png");
}

static void test_picture(void) {
    specimen_slab("slab.stl", 6);
    Shares below = render(0, "slab.stl --size 320x200");
    g_assert_cmpuint(below.width_px, ==, 320);
    g_assert_cmpuint(below.height_px, ==, 200);
    g_assert_cmpfloat(below.warm, >, 0.01);
    g_assert_cmpfloat(below.blue, >, 0.03);
    cli(0, "support slab.stl --effort quick --project-out slab.3mf");
    cli_after(NO_DISPLAY, 0, "render slab.3mf --size 320x200 -o /dev/stdout >again.png");
    g_assert_true(files_equal(scratch_path("out.png"), scratch_path("again.png")));

    Shares underside = render(0, "slab.stl --view 0,-90 --orthographic --zoom 0.5 --hide supports,contacts");
    g_assert_cmpfloat_with_epsilon(underside.warm, 0.47 * 0.47, 0.015);
    g_assert_cmpfloat(underside.blue, ==, 0);
}

static void test_simulation(void) {
    specimen_slab("slab.stl", 14);
    Shares whole = render(0, "slab.stl --simulate warp --set voxel_size=0.5 --set joint_strength=0.2");
    g_assert_cmpfloat(whole.warm, >, 0.001);
    g_assert_cmpfloat(whole.red, >, 0.001);
    Shares freed = render(0, "slab.stl --simulate cut --set voxel_size=0.5");
    g_assert_cmpfloat(freed.blue + freed.red, ==, 0);
    assert_contains(cli_after(NO_DISPLAY, 2, "render slab.stl -o out.png --built 0.5").err,
                    "are for --simulate");
    assert_contains(cli_after(NO_DISPLAY, 2, "render slab.stl -o out.png --simulate heat --built 2").err,
                    "from 0 to 1");
}

/* Two cubes of 10 mm that overlap by half: the cut is their union. */
static void test_section_fills_overlapping_shells(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    add_box(triangles, (Vec3){5, 5, 0}, (Vec3){15, 15, 10});
    scratch_stl("cubes.stl", triangles);
    Shares cut = render(0, "cubes.stl --set lift=0 --view top --orthographic --section z=4");
    g_assert_cmpfloat_with_epsilon(cut.cut, 0.94 * 0.94 * 175 / 225, 0.015);
}

static void test_faults_are_drawn_and_told(void) {
    specimen_cavity("cavity.stl");
    Shares shares = render(3, "cavity.stl --set lift=0 --set plate_only=true --view bottom --section z "
                              "--overhangs distance");
    g_assert_cmpfloat(shares.red, >, 0.08);
}

static void test_bad_usage(void) {
    static const char *const cases[][2] = {
        {"", "-o"},
        {"-o out.jpg", "PNG"},
        {"-o out.png --size 10x10", "16 to 8192"},
        {"-o out.png --size 800", "WIDTHxHEIGHT"},
        {"-o out.png --view above", "corner, top"},
        {"-o out.png --view 0,100", "-90 to 90"},
        {"-o out.png --zoom 0", "0.1 to 100"},
        {"-o out.png --section w=1", "x, y or z"},
        {"-o out.png --section z=high", "z=high"},
        {"-o out.png --hide beams", "supports"},
        {"-o out.png --supports red", "slenderness"},
    };
    write_slab("slab.stl");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *command = g_strconcat("render slab.stl ", cases[i][0], NULL);
        const char *said = cli(2, command).err;
        assert_contains(said, cases[i][1]);
    }
    g_assert_cmpuint(scratch_file_count(), ==, 1);
}

static void test_without_opengl(void) {
    write_slab("slab.stl");
    scratch_file("out.png", "old", -1);
    const char *said = cli_after(NO_DISPLAY NO_DRIVER, 1, "render slab.stl -o out.png").err;
    assert_contains(said, "needs OpenGL");
    g_autofree char *kept = file_text(scratch_path("out.png"));
    g_assert_cmpstr(kept, ==, "old");

    /* The program is not linked to these libraries, so the other commands work without them. */
    const char *libraries = cli_after("export LD_TRACE_LOADED_OBJECTS=1;", 0, "").out;
    assert_contains(libraries, "libglib");
    g_assert_false(g_regex_match_simple("lib(gtk|gdk|GL|EGL|X11)", libraries, 0, 0));
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/render/picture", test_picture);
    g_test_add_func("/render/section", test_section_fills_overlapping_shells);
    g_test_add_func("/render/faults", test_faults_are_drawn_and_told);
    g_test_add_func("/render/usage", test_bad_usage);
    g_test_add_func("/render/no-opengl", test_without_opengl);
    g_test_add_func("/render/simulation", test_simulation);
    return g_test_run();
}
