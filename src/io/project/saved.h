/* What a project holds beside its two meshes. It borrows all that it points to. */
#pragma once

#include "generate/lattice/evolve.h"
#include "io/project/fields.h"
#include "model/contacts.h"
#include "model/part.h"
#include "model/settings.h"

#define SAVED_ENTRY "Metadata/espalier.json"

/* Raise it only for a change that an older release would misread, and go on reading every older version. */
enum {
    SAVED_VERSION = 1
};

enum {
    SAVED_MAX_BYTES = 256 << 20
};

typedef struct {
    const char *name;
    size_t vertices, triangles; /* of the mesh that all the rest refers to */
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
    Items contacts; /* of Contact */
} SavedEdits;

typedef struct {
    double cost_mm, lower_bound_mm;
    SearchSpace whole_space, reduced_space;
    Items history; /* of Generation */
} SavedEvolution;

typedef struct {
    bool finished, stopped_early;
    size_t triangles; /* of the supports */
    size_t unreachable_contacts;
    Items contacts;    /* of Contact */
    Items nodes;       /* of Node */
    Items first_faces; /* of uint32_t */
    Items plain_nodes; /* the trees before they were thickened and braced, if they were */
    bool has_evolution;
    SavedEvolution evolution;
    int32_t column_level;
    Items columns; /* of Column */
} SavedResult;

typedef struct {
    size_t version;
    const char *release;
    SavedPart part;
    Settings settings;
    SavedEdits edits;
    SavedResult result;
} Saved;

/* Describes a Saved. */
const Field *saved_field(void);

/* As a new list. Only their positions and normals are known. */
Contacts *saved_contacts(Items contacts);
