/* What a project holds beside its meshes, as docs/projects.md describes it. These structs borrow all that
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
    Items bodies; /* of PartBody */
    double step_tolerance_mm;
    const char *cad_faces; /* see saved_cad_faces_text */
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

/* Where a part lies and what it shares. Numbers of parts count from 1, with 0 for none. */
typedef struct {
    const char *name, *overrides;
    const char *source; /* a relative URI, from the project's folder */
    Vec3 offset_mm;
    size_t copy_of;                  /* an earlier part with the same SavedPart, which is then not repeated */
    size_t same_result_as;           /* an earlier part with the same edits and result, likewise */
    size_t part_mesh, supports_mesh; /* counted from 0 among the meshes of that name */
    bool is_crowded;                 /* the result was made among the part's neighbours */
} SavedPlace;

typedef struct {
    SavedPart part;
    SavedEdits edits;
    SavedResult result;
    SavedPlace place;
} SavedMember;

typedef struct {
    size_t version;
    const char *release;
    Settings settings;
    SavedMember first;
    Items more; /* of SavedMember */
    bool plate_is_fixed;
    Vec3 plate_centre;
} Saved;

/* The description of a Saved, for field_read and field_write. */
const Field *saved_field(void);

/* A mesh's CAD faces as Base64, or NULL if it has none. Free it with g_free. */
char *saved_cad_faces_text(const Mesh *mesh);

/* Gives a mesh that is not yet shared the CAD faces of such a text. Returns false if they do not fit it. */
bool saved_attach_cad_faces(Mesh *mesh, const char *text);

/* Refuses to open or save the project `name` if there is not this much memory. */
bool saved_check_memory(const char *name, const char *activity, double bytes, GError **error);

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
