/* What a project holds beside its two meshes, as docs/projects.md describes it. These structs borrow all that
 * they point to. */
#pragma once

#include "generate/lattice/evolve.h"
#include "io/project/fields.h"
#include "model/contacts.h"
#include "model/part.h"
#include "model/settings.h"
#include "model/supports.h"

#define SAVED_ENTRY "Metadata/espalier.json"

/* Raise the version only for a change that an older release would misread, and keep reading every older one.
 */
enum {
    SAVED_VERSION = 2
};

enum {
    SAVED_MAX_BYTES = 256 << 20
};

typedef struct {
    const char *name;
    size_t vertices, triangles; /* the counts of the part's mesh, to notice if it was changed */
    size_t triangles_read;
    Repairs repairs;
    Items notes, warnings; /* of const char * */
    Unit unit;
    bool unit_settled;
} SavedPart;

typedef struct {
    Vec3 x_row, y_row, z_row;
    double scale;
    Items strokes; /* of Stroke */
    bool has_contacts;
    Items contacts, added, deleted; /* of Contact */
} SavedEdits;

typedef struct {
    double cost_mm, lower_bound_mm;
    SearchSpace whole_space, reduced_space;
    Items history; /* of Generation */
} SavedEvolution;

/* A kind of node in version 1 only; see migrate.c. */
#define SAVED_BRACE (NODE_PART_FOOT + 1)

typedef struct {
    Vec3 at, normal;
    int32_t contact;
    int kind; /* a NodeKind, or SAVED_BRACE */
    /* In version 1 only: */
    int32_t below, held;
    double radius_mm;
} SavedNode;

typedef struct {
    SupportSolid solid; /* without its kind */
    bool is_post;
} SavedColumn;

typedef struct {
    bool finished, stopped_early;
    size_t triangles; /* in the supports' mesh */
    size_t unreachable_contacts, left_out_contacts;
    Items left_out;                 /* of Vec3 */
    Items contacts;                 /* of Contact */
    Items nodes;                    /* of SavedNode */
    Items beams;                    /* of Beam */
    Items plain_nodes, plain_beams; /* the same before they were thickened and braced, if they were */
    Items first_faces;              /* of uint32_t; in version 1 only */
    bool has_evolution;
    SavedEvolution evolution;
    int32_t column_level;
    Items columns; /* of SavedColumn */
} SavedResult;

typedef struct {
    size_t version;
    const char *release;
    SavedPart part;
    Settings settings;
    SavedEdits edits;
    SavedResult result;
} Saved;

/* The description of a Saved, for field_read and field_write. */
const Field *saved_field(void);

/* Saved contacts as a new list. Only their positions and normals are known. */
Contacts *saved_contacts(Items contacts);

/* Hands a list to `pool`, which must free it with g_free. */
Items saved_pooled(void *items, size_t count, GPtrArray *pool);

/* Lists the supports in the result's nodes, beams and columns. `plain` is what they were reinforced from, or
 * NULL. The result borrows from both, and from `pool`. */
void saved_describe_supports(SavedResult *result, const Supports *supports, const Supports *plain,
                             GPtrArray *pool);

/* Whether the result's indices are in range, its ways down all end, its faces are shared out in order, and
 * all of it lies in `room`. The verifier judges geometry, and takes this much for granted. */
bool saved_result_is_sound(const SavedResult *result, const Mesh *mesh, Box room);

/* The supports of a sound result as they were before meshing and, with `plain`, before any reinforcing. */
Supports *saved_unmeshed_supports(const SavedResult *result, bool plain, const Mesh *mesh);

/* Gives the supports that are not plain the saved mesh, with each beam's and each footing's share of it. */
void saved_attach_mesh(Supports *supports, const SavedResult *result, Mesh *mesh);
