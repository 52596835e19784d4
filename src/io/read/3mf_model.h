/* One model file of a 3MF package, exactly as it is written: nothing is moved, scaled, welded or repaired. */
#pragma once

#include "base/control.h"
#include "io/read/importer.h"
#include "io/zip.h"

/* The names that Espalier gives the objects that it writes. */
#define OBJECT_PART "part"
#define OBJECT_SUPPORTS "supports"

/* A point goes to x * axes[0] + y * axes[1] + z * axes[2] + shift. */
typedef struct {
    Vec3 axes[3], shift;
} ThreeMfTransform;

#define THREEMF_IDENTITY ((ThreeMfTransform){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}})

/* A component, or an item of the build. */
typedef struct {
    uint32_t object_id;
    char *path; /* the model file that holds the object, or NULL for this one */
    ThreeMfTransform transform;
    bool printable;
} ThreeMfReference;

typedef LIST(ThreeMfReference) ThreeMfReferences;

/* What an object is for, going by its type and by Cura's settings. */
typedef enum {
    THREEMF_SOLID,
    THREEMF_SUPPORT,
    THREEMF_HELPER, /* it steers a slicer, and is not printed */
} ThreeMfRole;

typedef struct {
    uint32_t id;
    char *name; /* or NULL */
    ThreeMfRole role;
    ThreeMfRole setting_role; /* by its own settings alone */
    uint32_t own_mesh_id;     /* in Cura's files, the component that the others are attached to; or 0 */
    bool is_stand_in;         /* its mesh is only a coarse or disguised likeness of what is to be built */
    bool is_hollowed;         /* by the slicer, so its mesh does not show it */
    bool has_supports;        /* going by its name or the name of one of its volumes */
    bool has_shape;           /* it has a mesh or components, not only a shape from some extension */
    RawMesh raw;
    size_t beam_count;
    ThreeMfReferences components;
} ThreeMfObject;

typedef struct {
    Unit unit;
    GPtrArray *objects;  /* of ThreeMfObject, in the file's order */
    GHashTable *with_id; /* the same objects, by id */
    ThreeMfReferences items;
} ThreeMfModel;

/* The totals over the model files of one package so far, to enforce the limits. Starts zeroed. */
typedef struct {
    size_t vertices, triangles, objects;
} ThreeMfCounts;

ThreeMfModel *threemf_model_read(Zip *zip, const char *entry, ThreeMfCounts *counts, const Control *control,
                                 GError **error);

/* Reads the model file that the package's relationships name as the root. `counts` may be NULL. */
ThreeMfModel *threemf_model_read_root(Zip *zip, ThreeMfCounts *counts, const Control *control,
                                      GError **error);

void threemf_model_free(ThreeMfModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ThreeMfModel, threemf_model_free)

ThreeMfObject *threemf_model_object(const ThreeMfModel *model, uint32_t id);

/* Returns the nth mesh with that name, counted from 0, or NULL. Every vertex and face stays in the file's
 * order, and a float that was written with nine digits comes back bit for bit. */
Mesh *threemf_model_mesh_named(const ThreeMfModel *model, const char *name, size_t number);
