/* One model file of a 3MF package, as it is written: nothing is moved, scaled, welded or repaired. */
#pragma once

#include "base/control.h"
#include "io/read/reading.h"
#include "io/zip.h"

/* The names under which Espalier writes them. */
#define OBJECT_PART "part"
#define OBJECT_SUPPORTS "supports"

/* A point goes to x * axes[0] + y * axes[1] + z * axes[2] + shift. */
typedef struct {
    Vec3 axes[3], shift;
} Transform;

#define TRANSFORM_NONE ((Transform){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}})

/* A component, or an item of the build. */
typedef struct {
    uint32_t object_id;
    char *path; /* of the model file that holds the object; NULL for this one */
    Transform transform;
    bool printable;
} Reference;

typedef LIST(Reference) References;

typedef struct {
    uint32_t id;
    char *name;        /* or NULL */
    bool has_supports; /* by its type, its name or the name of one of its volumes */
    bool has_shape;    /* a mesh or components, and not only what some extension describes */
    Shape shape;
    size_t beam_count;
    References components;
} ModelObject;

typedef struct {
    Unit unit;
    GPtrArray *objects;  /* of ModelObject, in the file's order */
    GHashTable *with_id; /* the same */
    References items;
} Model;

/* What the files of one package have held so far, for the limits. Starts zeroed. */
typedef struct {
    size_t vertices, triangles, objects;
} ModelTally;

Model *model_read(Zip *zip, const char *entry, ModelTally *tally, const Control *control, GError **error);

/* The file that the package's relationships name as its model. `tally` may be NULL. */
Model *model_read_root(Zip *zip, ModelTally *tally, const Control *control, GError **error);

void model_free(Model *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Model, model_free)

ModelObject *model_object(const Model *model, uint32_t id);

/* The mesh of the first object of that name, with every vertex and face in the file's order; or NULL.
 * A float that was written with nine digits comes back bit for bit. */
Mesh *model_mesh_named(const Model *model, const char *name);
