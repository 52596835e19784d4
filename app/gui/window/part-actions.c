#include "gui/window/part-actions.h"

#include "gui/document/additions.h"
#include "model/build_changes.h"

#include <glib/gi18n.h>

static void duplicate(EspalierDocument *document) {
    const BuildRequest *request = espalier_document_get_request(document);
    g_auto(Build) build = build_copy(&request->build);
    g_autoptr(GError) error = NULL;
    if (additions_add(&build, &(Build){&request->build.parts[request->selected], .count = 1},
                      &request->settings, espalier_document_get_scenes(document), &error))
        espalier_document_set_build(document, &build, build.count - 1);
    else
        espalier_document_fail(document, error->message);
}

static void delete_selected(EspalierDocument *document) {
    const BuildRequest *request = espalier_document_get_request(document);
    g_auto(Build) build = build_copy(&request->build);
    build_remove(&build, request->selected);
    espalier_document_set_build(document, &build, MIN(request->selected, build.count - 1));
}

static void split(EspalierDocument *document) {
    const BuildRequest *request = espalier_document_get_request(document);
    g_auto(Build) build = build_copy(&request->build);
    g_autoptr(GError) error = NULL;
    if (build_split(&build, request->selected, &error))
        espalier_document_set_build(document, &build, request->selected);
    else
        espalier_document_remark(document, error->message);
}

static void join(EspalierDocument *document) {
    g_auto(Build) build = build_copy(&espalier_document_get_request(document)->build);
    bool drops_work = false;
    for (size_t i = 0; i < build.count; i++)
        drops_work |= build.parts[i].overrides || edits_change_contacts(build.parts[i].edits);
    build_join(&build);
    espalier_document_set_build(document, &build, 0);
    if (drops_work)
        espalier_document_remark(document,
                                 _("The joined part has automatic contacts and the settings of the plate"));
}

static const struct {
    const char *name;
    void (*act)(EspalierDocument *document);
    size_t least_parts;
    bool needs_source;
} actions[] = {
    {"duplicate-part", duplicate, 1, false},
    {"delete-part", delete_selected, 2, false},
    {"split-part", split, 1, false},
    {"join-parts", join, 2, false},
    {"arrange", espalier_document_arrange, 1, false},
    {"reload", espalier_document_reload, 1, true},
};

static void update(GActionMap *window, EspalierDocument *document) {
    const BuildRequest *request = espalier_document_get_request(document);
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
        g_simple_action_set_enabled(
            G_SIMPLE_ACTION(g_action_map_lookup_action(window, actions[i].name)),
            request->build.count >= actions[i].least_parts &&
                (!actions[i].needs_source || request->build.parts[request->selected].source));
}

void part_actions_add(GActionMap *window, EspalierDocument *document) {
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        g_autoptr(GSimpleAction) action = g_simple_action_new(actions[i].name, NULL);
        g_signal_connect_object(action, "activate", G_CALLBACK(actions[i].act), document, G_CONNECT_SWAPPED);
        g_action_map_add_action(window, G_ACTION(action));
    }
    g_signal_connect_object(document, "changed", G_CALLBACK(update), window, G_CONNECT_SWAPPED);
    update(window, document);
}
