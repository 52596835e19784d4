/* Version 1 has no list of beams. Each node names the one node below it, and a brace is an extra node at the
 * joint that it steadies. A beam's twist and its faces follow from its node's place in the list. */
#include "io/project/migrate.h"

static bool names_node(int32_t index, Items list) {
    return index >= 0 && (size_t)index < list.count &&
           ((const SavedNode *)list.items)[index].kind != SAVED_BRACE;
}

static bool links_are_sound(Items list) {
    const SavedNode *nodes = list.items;
    for (const SavedNode *node = nodes; list.count > 0 && node < nodes + list.count; node++) {
        if (node->below != NO_NODE && !names_node(node->below, list))
            return false;
        if (node->kind == SAVED_BRACE &&
            !(names_node(node->held, list) && vec_equal(node->at, nodes[node->held].at)))
            return false;
    }
    return true;
}

/* `first_faces` is NULL for trees that were never meshed. */
static bool list_beams(Items *list, Items *listed, const uint32_t *first_faces, double plain_radius_mm,
                       GPtrArray *pool) {
    if (!links_are_sound(*list))
        return false;
    const SavedNode *old = list->items;
    LIST(SavedNode) nodes = LIST_WITH_ROOM(SavedNode, list->count);
    LIST(Beam) beams = LIST_WITH_ROOM(Beam, list->count);
    g_autofree int32_t *renumbered = g_new0(int32_t, list->count + 1);
    for (size_t i = 0; i < list->count; i++) {
        renumbered[i] = (int32_t)nodes.count;
        if (old[i].kind != SAVED_BRACE)
            LIST_ADD(&nodes, old[i]);
    }
    for (int of_braces = 0; of_braces < 2; of_braces++) {
        for (uint32_t i = 0; i < list->count; i++) {
            if (old[i].below == NO_NODE || (old[i].kind == SAVED_BRACE) != of_braces)
                continue;
            Beam beam = {.top = renumbered[of_braces ? (uint32_t)old[i].held : i],
                         .bottom = renumbered[old[i].below],
                         .radius_mm = old[i].radius_mm == 0 ? plain_radius_mm : old[i].radius_mm,
                         .is_brace = of_braces,
                         .twist = i};
            if (first_faces)
                beam.faces = (FaceRange){first_faces[i], first_faces[i + 1] - first_faces[i]};
            LIST_ADD(&beams, beam);
        }
    }
    *list = saved_pooled(nodes.items, nodes.count, pool);
    *listed = saved_pooled(beams.items, beams.count, pool);
    return true;
}

bool migrate_result(Saved *saved, GPtrArray *pool) {
    SavedResult *result = &saved->first.result;
    if (saved->version > 1)
        return true;
    double radius_mm = saved->settings.beam_diameter_mm / 2;
    return (result->nodes.count == 0 || result->first_faces.count == result->nodes.count + 1) &&
           list_beams(&result->nodes, &result->beams, result->first_faces.items, radius_mm, pool) &&
           list_beams(&result->plain_nodes, &result->plain_beams, NULL, radius_mm, pool);
}
