/* A slicer holds what is to be built, and gives any of its layers on any thread. */
#pragma once

#include "layers/sections/mesh_sections.h"
#include "layers/sections/strut_sections.h"
#include "layers/slice.h"
#include "pipeline/build_run.h"

/* One part of a plate. Copies share a slicer, which works in their home coordinates. */
typedef struct {
    char *name;
    struct Slicer *slicer;
    Vec2 shift;
} SlicedPart;

typedef struct Slicer {
    char *name; /* valid UTF-8 */
    Settings settings;
    Box bounds; /* from the plate to the top of the last layer */
    size_t layer_count;
    double layer_bytes; /* a forecast of the memory that planning one layer takes; 0 if unknown */
    /* Those that do not apply are NULL. */
    MeshSections *part, *support_mesh;
    StrutSections *struts;
    LayeredModel *model;
    LIST(SlicedPart) parts; /* of a plate, which has nothing to cut by itself */
    GPtrArray *warnings;    /* sentences on what the layers leave out; see omissions.h */
} Slicer;

DECLARE_SHARED(Slicer, slicer)

/* Any of the solids may be NULL. The supports come from the struts if there are any, else from their mesh. */
typedef struct {
    Mesh *part, *support_mesh;
    Struts *struts;
} Solids;

/* Each layer is cut halfway up. The solids' meshes give the bounds. Refuses a part that no cut meets. */
Slicer *slicer_for_solids(const char *name, Solids solids, const Settings *settings, GError **error);

/* The job must be finished. */
Slicer *slicer_for_job(const Job *job, const Settings *settings, GError **error);

/* The whole plate. A lone part that has neither a name of its own nor an offset gives the same as its job. */
Slicer *slicer_for_build(const BuildResult *result, const Settings *settings, GError **error);

/* As in Tan et al., only whole layers are built, and each is cut at its top. Refuses a guide that is too
 * flat. */
Slicer *slicer_for_model(LayeredModel *model, const Settings *settings, GError **error);

/* The height at which a layer of solids is cut. */
double slicer_cut_height(const Slicer *slicer, size_t index);

/* Fills a zeroed layer, which borrows from the slicer. That must not be of a plate; see layers_plan_one. */
bool slicer_cut(const Slicer *slicer, size_t index, Slice *layer, GError **error);
