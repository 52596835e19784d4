#include "gui/sidebar/tool-page.h"

#define HOLDER "page-with-the-pointer"

typedef struct {
    EspalierDocument *document;
    EspalierView *view;
    bool is_armed;
} EspalierToolPagePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(EspalierToolPage, espalier_tool_page, GTK_TYPE_BOX)

static EspalierToolPagePrivate *private_of(void *page) {
    return espalier_tool_page_get_instance_private(page);
}

EspalierDocument *tool_page_document(void *page) {
    return private_of(page)->document;
}

EspalierView *tool_page_view(void *page) {
    return private_of(page)->view;
}

bool tool_page_pick(void *page, Pointer pointer, Pick *pick) {
    return espalier_document_get_scene(tool_page_document(page)) &&
           espalier_view_pick(tool_page_view(page), pointer.x_pt, pointer.y_pt, pick);
}

static void offer_tool(void *page) {
    ViewTool tool = ESPALIER_TOOL_PAGE_GET_CLASS(page)->tool;
    tool.data = page;
    g_object_set_data(G_OBJECT(tool_page_view(page)), HOLDER, page);
    espalier_view_set_tool(tool_page_view(page), private_of(page)->is_armed ? &tool : NULL);
}

void tool_page_set_armed(void *page, bool is_armed) {
    private_of(page)->is_armed = is_armed;
    if (gtk_widget_get_mapped(page))
        offer_tool(page);
}

static void map(GtkWidget *page) {
    offer_tool(page);
    GTK_WIDGET_CLASS(espalier_tool_page_parent_class)->map(page);
}

static void unmap(GtkWidget *page) {
    /* A stack maps the next page before it unmaps this one, so the tool may already be the next page's. */
    if (g_object_get_data(G_OBJECT(tool_page_view(page)), HOLDER) == page)
        espalier_view_set_tool(tool_page_view(page), NULL);
    GTK_WIDGET_CLASS(espalier_tool_page_parent_class)->unmap(page);
}

static void finalize(GObject *page) {
    g_object_unref(tool_page_document(page));
    g_object_unref(tool_page_view(page));
    G_OBJECT_CLASS(espalier_tool_page_parent_class)->finalize(page);
}

static void espalier_tool_page_class_init(EspalierToolPageClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->map = map;
    GTK_WIDGET_CLASS(class)->unmap = unmap;
}

static void espalier_tool_page_init(EspalierToolPage *self) {
    g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);
}

void *tool_page_new(GType type, EspalierDocument *document, EspalierView *view) {
    void *page = g_object_new(type, NULL);
    *private_of(page) = (EspalierToolPagePrivate){g_object_ref(document), g_object_ref(view), true};
    return page;
}
