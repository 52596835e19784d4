/* The format of a project's JSON. Files depend on every key here: add to them, but change none. */
#include "io/project/saved.h"

#include "generate/forest.h"
#include "model/columns.h"
#include "model/edits.h"

#define MEMBER(Type, member) .offset = offsetof(Type, member), .size = sizeof((Type *)0)->member
#define PLAIN(key, kind, Type, member)                                                                       \
    { key, FIELD_##kind, MEMBER(Type, member) }
#define CHOICE(key, Type, member, keys)                                                                      \
    { key, FIELD_CHOICE, MEMBER(Type, member), .choice_key = (keys) }
#define RECORD(key, Type, member, members)                                                                   \
    { key, FIELD_RECORD, MEMBER(Type, member), .inner = (members) }
#define LIST_OF(key, Type, member, item)                                                                     \
    { key, FIELD_LIST, MEMBER(Type, member), .inner = &(item) }

static const char *paint_keys(int paint) {
    return paint < PAINT_COUNT ? paint_key((Paint)paint) : NULL;
}

static const char *unit_keys(int unit) {
    return unit < UNIT_COUNT ? unit_key((Unit)unit) : NULL;
}

static const char *node_keys(int kind) {
    static const char *const keys[] = {[NODE_TIP] = "tip",
                                       [NODE_JOINT] = "joint",
                                       [NODE_PLATE_FOOT] = "plate_foot",
                                       [NODE_PART_FOOT] = "part_foot",
                                       [NODE_BRACE] = "brace"};
    return kind < (int)G_N_ELEMENTS(keys) ? keys[kind] : NULL;
}

static const Field sentence = {.kind = FIELD_TEXT, .size = sizeof(char *)};
static const Field face = {.kind = FIELD_INDEX, .size = sizeof(uint32_t)};

static const Field repairs_members[] = {
    PLAIN("welded_vertices", COUNT, Repairs, welded_vertices),
    PLAIN("degenerate_triangles", COUNT, Repairs, degenerate_triangles),
    PLAIN("doubled_triangles", COUNT, Repairs, doubled_triangles),
    PLAIN("turned_triangles", COUNT, Repairs, turned_triangles),
    PLAIN("closed_holes", COUNT, Repairs, closed_holes),
    {0},
};

static const Field part_members[] = {
    PLAIN("name", TEXT, SavedPart, name),
    PLAIN("vertices", COUNT, SavedPart, vertices),
    PLAIN("triangles", COUNT, SavedPart, triangles),
    PLAIN("triangles_read", COUNT, SavedPart, triangles_read),
    CHOICE("units", SavedPart, unit, unit_keys),
    PLAIN("units_settled", SWITCH, SavedPart, unit_settled),
    RECORD("repairs", SavedPart, repairs, repairs_members),
    LIST_OF("notes", SavedPart, notes, sentence),
    LIST_OF("warnings", SavedPart, warnings, sentence),
    {0},
};

static const Field stroke_members[] = {
    CHOICE("paint", Stroke, paint, paint_keys),
    PLAIN("face", INDEX, Stroke, face),
    PLAIN("fill", SWITCH, Stroke, is_fill),
    PLAIN("crease_deg", REAL, Stroke, crease_deg),
    PLAIN("at", POINT, Stroke, at),
    PLAIN("radius", REAL, Stroke, radius),
    PLAIN("toward_eye", POINT, Stroke, toward_eye),
    {0},
};
static const Field stroke = {.kind = FIELD_RECORD, .size = sizeof(Stroke), .inner = stroke_members};

static const Field contact_members[] = {
    PLAIN("at", POINT, Contact, at),
    PLAIN("normal", POINT, Contact, normal),
    {0},
};
static const Field contact = {.kind = FIELD_RECORD, .size = sizeof(Contact), .inner = contact_members};

static const Field edits_members[] = {
    PLAIN("x_row", POINT, SavedEdits, x_row),
    PLAIN("y_row", POINT, SavedEdits, y_row),
    PLAIN("z_row", POINT, SavedEdits, z_row),
    PLAIN("scale", REAL, SavedEdits, scale),
    PLAIN("contacts_by_hand", SWITCH, SavedEdits, has_contacts),
    LIST_OF("contacts", SavedEdits, contacts, contact),
    LIST_OF("strokes", SavedEdits, strokes, stroke),
    {0},
};

static const Field node_members[] = {
    CHOICE("kind", TreeNode, kind, node_keys),
    PLAIN("at", POINT, TreeNode, at),
    PLAIN("normal", POINT, TreeNode, normal),
    PLAIN("below", INDEX, TreeNode, below),
    PLAIN("contact", INDEX, TreeNode, contact),
    PLAIN("held", INDEX, TreeNode, held),
    PLAIN("radius_mm", REAL, TreeNode, radius_mm),
    PLAIN("sealed", SWITCH, TreeNode, sealed),
    {0},
};
static const Field node = {.kind = FIELD_RECORD, .size = sizeof(TreeNode), .inner = node_members};

static const Field column_members[] = {
    PLAIN("first_face", INDEX, Column, first_face),
    PLAIN("face_count", INDEX, Column, face_count),
    PLAIN("foot", POINT, Column, foot),
    PLAIN("volume_mm3", REAL, Column, volume_mm3),
    PLAIN("block_mm3", REAL, Column, block_mm3),
    PLAIN("area_mm2", REAL, Column, area_mm2),
    PLAIN("post", SWITCH, Column, is_post),
    PLAIN("on_part", SWITCH, Column, on_part),
    PLAIN("sealed", SWITCH, Column, sealed),
    PLAIN("too_low", SWITCH, Column, too_low),
    {0},
};
static const Field column = {.kind = FIELD_RECORD, .size = sizeof(Column), .inner = column_members};

static const Field generation_members[] = {
    PLAIN("best_mm", REAL, Generation, best_mm),
    PLAIN("mean_mm", REAL, Generation, mean_mm),
    PLAIN("worst_mm", REAL, Generation, worst_mm),
    {0},
};
static const Field generation = {
    .kind = FIELD_RECORD, .size = sizeof(Generation), .inner = generation_members};

static const Field space_members[] = {
    PLAIN("activation", REAL, SearchSpace, activation_log10),
    PLAIN("switch_node", REAL, SearchSpace, switch_node_log10),
    {0},
};

static const Field evolution_members[] = {
    PLAIN("cost_mm", REAL, SavedEvolution, cost_mm),
    PLAIN("lower_bound_mm", REAL, SavedEvolution, lower_bound_mm),
    RECORD("whole_space_log10", SavedEvolution, whole_space, space_members),
    RECORD("reduced_space_log10", SavedEvolution, reduced_space, space_members),
    LIST_OF("history", SavedEvolution, history, generation),
    {0},
};

static const Field result_members[] = {
    PLAIN("finished", SWITCH, SavedResult, finished),
    PLAIN("stopped_early", SWITCH, SavedResult, stopped_early),
    PLAIN("triangles", COUNT, SavedResult, triangles),
    PLAIN("unreachable_contacts", COUNT, SavedResult, unreachable_contacts),
    PLAIN("evolved", SWITCH, SavedResult, has_evolution),
    PLAIN("column_level", INDEX, SavedResult, column_level),
    RECORD("evolution", SavedResult, evolution, evolution_members),
    LIST_OF("contacts", SavedResult, contacts, contact),
    LIST_OF("nodes", SavedResult, nodes, node),
    LIST_OF("first_faces", SavedResult, first_faces, face),
    LIST_OF("plain_nodes", SavedResult, plain_nodes, node),
    LIST_OF("columns", SavedResult, columns, column),
    {0},
};

static const Field members[] = {
    PLAIN("version", COUNT, Saved, version),
    PLAIN("release", TEXT, Saved, release),
    RECORD("part", Saved, part, part_members),
    PLAIN("settings", SETTINGS, Saved, settings),
    RECORD("edits", Saved, edits, edits_members),
    RECORD("result", Saved, result, result_members),
    {0},
};

const Field *saved_field(void) {
    static const Field whole = {SAVED_ENTRY, FIELD_RECORD, .size = sizeof(Saved), .inner = members};
    return &whole;
}

Contacts *saved_contacts(Items contacts) {
    Contacts *list = contacts_new(contacts.count);
    for (size_t i = 0; i < contacts.count; i++)
        list->items[i] = ((const Contact *)contacts.items)[i];
    return list;
}
