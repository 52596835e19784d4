#include "model/supports.h"

static void supports_clear(Supports *supports) {
    g_free(supports->nodes.items);
    g_free(supports->beams.items);
    g_free(supports->solids.items);
    g_free(supports->left_out.items);
    mesh_unref(supports->mesh);
    struts_unref(supports->struts);
}

DEFINE_SHARED(Supports, supports, supports_clear)

Supports *supports_new(void) {
    Supports *supports = g_atomic_rc_box_new0(Supports);
    supports->mesh = mesh_new(0, 0);
    return supports;
}

Supports *supports_copy(const Supports *supports) {
    Supports *copy = g_atomic_rc_box_new0(Supports);
    for (size_t i = 0; i < supports->nodes.count; i++)
        LIST_ADD(&copy->nodes, supports->nodes.items[i]);
    for (size_t i = 0; i < supports->beams.count; i++)
        LIST_ADD(&copy->beams, supports->beams.items[i]);
    for (size_t i = 0; i < supports->solids.count; i++)
        LIST_ADD(&copy->solids, supports->solids.items[i]);
    for (size_t i = 0; i < supports->left_out.count; i++)
        LIST_ADD(&copy->left_out, supports->left_out.items[i]);
    copy->left_out_contacts = supports->left_out_contacts;
    copy->unreachable = supports->unreachable;
    copy->mesh = mesh_ref(supports->mesh);
    copy->struts = struts_ref(supports->struts);
    return copy;
}

int32_t supports_add_node(Supports *supports, Node node) {
    LIST_ADD(&supports->nodes, node);
    return (int32_t)supports->nodes.count - 1;
}

int32_t supports_add_beam(Supports *supports, int32_t top, int32_t bottom, double radius_mm) {
    g_assert(top >= 0 && (size_t)top < supports->nodes.count);
    g_assert(bottom >= 0 && (size_t)bottom < supports->nodes.count);
    g_assert(radius_mm > 0);
    LIST_ADD(&supports->beams,
             (Beam){.top = top, .bottom = bottom, .radius_mm = radius_mm, .twist = (uint32_t)top});
    return (int32_t)supports->beams.count - 1;
}

/* Marks the beams that lie on a way down from a tip. */
static bool *find_carrying_beams(const Supports *supports, const bool *is_dropped) {
    g_auto(BeamLinks) links = beam_links_make(supports);
    bool *carries = g_new0(bool, supports->beams.count + 1);
    g_autofree int32_t *waiting = g_new0(int32_t, supports->nodes.count + supports->beams.count + 1);
    size_t count = 0;
    for (size_t node = 0; node < supports->nodes.count; node++)
        if (supports->nodes.items[node].kind == NODE_TIP)
            waiting[count++] = (int32_t)node;
    while (count > 0) {
        for (int32_t i = links.first_down[waiting[--count]]; i != NO_BEAM; i = links.next_down[i]) {
            if (!carries[i] && !(is_dropped && is_dropped[i])) {
                carries[i] = true;
                waiting[count++] = supports->beams.items[i].bottom;
            }
        }
    }
    return carries;
}

int32_t supports_cut_beam(Supports *supports, int32_t index, Vec3 at) {
    Beam beam = supports->beams.items[index];
    int32_t joint = supports_add_node(supports, (Node){.at = at, .kind = NODE_JOINT});
    supports->beams.items[index].bottom = joint;
    supports_add_beam(supports, joint, beam.bottom, beam.radius_mm);
    return joint;
}

Supports *supports_pruned(const Supports *supports, const bool *is_dropped) {
    g_assert(!supports->struts);
    g_autofree bool *carries = find_carrying_beams(supports, is_dropped);
    g_autofree bool *is_used = g_new0(bool, supports->nodes.count + 1);
    g_autofree int32_t *renumbered = g_new0(int32_t, supports->nodes.count + 1);
    for (size_t i = 0; i < supports->beams.count; i++)
        if (carries[i])
            is_used[supports->beams.items[i].top] = is_used[supports->beams.items[i].bottom] = true;
    Supports *pruned = supports_copy(supports);
    pruned->nodes.count = pruned->beams.count = 0;
    for (size_t node = 0; node < supports->nodes.count; node++)
        if (is_used[node])
            renumbered[node] = supports_add_node(pruned, supports->nodes.items[node]);
    for (size_t i = 0; i < supports->beams.count; i++) {
        Beam beam = supports->beams.items[i];
        beam.top = renumbered[beam.top];
        beam.bottom = renumbered[beam.bottom];
        if (carries[i])
            LIST_ADD(&pruned->beams, beam);
    }
    return pruned;
}

Supports *supports_without_solids(const Supports *supports, const bool *is_dropped) {
    g_assert(!supports->struts);
    Supports *rest = supports_copy(supports);
    rest->solids.count = 0;
    Indices faces = {0};
    for (size_t i = 0; i < supports->solids.count; i++) {
        SupportSolid solid = supports->solids.items[i];
        if (is_dropped[i])
            continue;
        for (uint32_t k = 0; k < solid.faces.count; k++)
            LIST_ADD(&faces, solid.faces.first + k);
        solid.faces.first = (uint32_t)faces.count - solid.faces.count;
        LIST_ADD(&rest->solids, solid);
    }
    mesh_unref(rest->mesh);
    rest->mesh = mesh_of_faces(supports->mesh, faces.items, faces.count);
    g_free(faces.items);
    return rest;
}

size_t supports_count_nodes(const Supports *supports, NodeKind kind) {
    size_t count = 0;
    for (size_t i = 0; i < supports->nodes.count; i++)
        count += supports->nodes.items[i].kind == kind;
    return count;
}

size_t supports_count_columns(const Supports *supports) {
    size_t count = 0;
    for (size_t i = 0; i < supports->solids.count; i++)
        count += supports->solids.items[i].kind != SOLID_FOOTING;
    return count;
}

double supports_length_mm(const Supports *supports) {
    double length_mm = 0;
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        length_mm += vec_distance(supports_top(supports, beam)->at, supports_bottom(supports, beam)->at);
    }
    return length_mm;
}

BeamLinks beam_links_make(const Supports *supports) {
    size_t nodes = supports->nodes.count, beams = supports->beams.count;
    BeamLinks links = {g_new0(int32_t, nodes + 1), g_new0(int32_t, nodes + 1), g_new0(int32_t, beams + 1),
                       g_new0(int32_t, beams + 1)};
    for (size_t node = 0; node < nodes; node++)
        links.first_down[node] = links.first_up[node] = NO_BEAM;
    for (int32_t index = (int32_t)beams; index-- > 0;) {
        const Beam *beam = &supports->beams.items[index];
        links.next_down[index] = links.first_down[beam->top];
        links.next_up[index] = links.first_up[beam->bottom];
        links.first_down[beam->top] = links.first_up[beam->bottom] = index;
    }
    return links;
}

void beam_links_clear(BeamLinks *links) {
    g_free(links->first_down);
    g_free(links->first_up);
    g_free(links->next_down);
    g_free(links->next_up);
}

int32_t supports_way_down(const Supports *supports, const BeamLinks *links, int32_t node) {
    int32_t index = links->first_down[node];
    while (index != NO_BEAM && supports->beams.items[index].is_brace)
        index = links->next_down[index];
    return index;
}
