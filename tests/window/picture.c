#include "picture.h"

static void classify(Picture *picture, guint32 pixel) {
    int red = (int)(pixel >> 16 & 0xff);
    int green = (int)(pixel >> 8 & 0xff);
    int blue = (int)(pixel & 0xff);
    g_assert_cmphex(pixel >> 24, ==, 0xff);
    if (red > 200 && green < 50 && blue < 50)
        picture->fault++;
    else if (red > blue + 80 && green > blue + 30)
        picture->overhang++;
    else if (red > green + 30 && blue > green + 30)
        picture->trapped++;
    else if (blue > 110 && blue > red + 80 && blue > green + 40)
        picture->support++;
    else if (green > red + 20 && green > blue)
        picture->lattice++;
    else if (blue < 75 && blue > red + 18)
        picture->contact++;
    else if (red > 90 && red < 130 && ABS(blue - red - 25) < 7)
        picture->cut++;
    else if (red < 200 && ABS(red - blue) < 10)
        picture->part++;
}

static void await_frame(GtkWidget *viewport) {
    WAIT_UNTIL(gtk_widget_get_mapped(viewport) && gtk_widget_get_width(viewport) > 0);
    GdkFrameClock *clock = gtk_widget_get_frame_clock(viewport);
    gint64 before = gdk_frame_clock_get_frame_counter(clock);
    /* Only the clock is nudged: the viewport must ask for its own redraws. */
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    WAIT_UNTIL(gdk_frame_clock_get_frame_counter(clock) > before);
}

static GskRenderNode *last_drawing_of(GtkWidget *widget) {
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(widget);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    gdk_paintable_snapshot(paintable, snapshot, gtk_widget_get_width(widget), gtk_widget_get_height(widget));
    return gtk_snapshot_free_to_node(snapshot);
}

Picture picture_take(Harness *harness) {
    GtkWidget *viewport = find(harness->window, "viewport");
    g_autoptr(GskRenderNode) node = NULL;
    while (!node) {
        await_frame(viewport);
        node = last_drawing_of(viewport);
    }
    g_assert_no_error(gtk_gl_area_get_error(GTK_GL_AREA(viewport)));
    GskRenderer *renderer = gtk_native_get_renderer(GTK_NATIVE(harness->window));
    g_autoptr(GdkTexture) texture = gsk_renderer_render_texture(renderer, node, NULL);
    size_t width = gdk_texture_get_width(texture);
    size_t count = width * gdk_texture_get_height(texture);
    g_autofree guint32 *pixels = g_new(guint32, count);
    gdk_texture_download(texture, (guchar *)pixels, width * sizeof *pixels);

    Picture picture = {0};
    for (size_t i = 0; i < count; i++) {
        classify(&picture, pixels[i]);
        picture.hash = picture.hash * 31 + pixels[i];
    }
    g_test_message("part %u, overhang %u, contact %u, lattice %u, support %u, trapped %u, fault %u",
                   picture.part, picture.overhang, picture.contact, picture.lattice, picture.support,
                   picture.trapped, picture.fault);
    return picture;
}

void picture_choose_api(Harness *harness, GdkGLAPI api) {
    GtkGLArea *viewport = find(harness->window, "viewport");
#if GTK_CHECK_VERSION(4, 12, 0)
    g_object_set(viewport, "allowed-apis", api, NULL);
#else
    gtk_gl_area_set_use_es(viewport, api == GDK_GL_API_GLES);
#endif
}
