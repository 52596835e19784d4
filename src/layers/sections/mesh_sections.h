/* Horizontal sections of a mesh, whose shells may overlap or be slightly open. */
#pragma once

#include "geometry/mesh.h"
#include "layers/plane/drawing.h"

typedef struct MeshSections MeshSections;

MeshSections *mesh_sections_new(Mesh *mesh);
void mesh_sections_free(MeshSections *sections); /* accepts NULL */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeshSections, mesh_sections_free)

/* Whether a level floor lies within `reach_mm` below a height, and a level ceiling as near above it. Only
 * then can the height be in a seam between two bodies. */
bool mesh_sections_near_seam(const MeshSections *sections, double z_mm, double reach_mm);

/* Adds nested loops round the area in which the winding number is positive. An opening in the mesh is bridged
 * by a straight line, and `widest_gap_mm` is raised to the length of the longest such line. */
bool mesh_sections_cut(const MeshSections *sections, double z_mm, double tolerance_mm, Drawing *result,
                       double *widest_gap_mm, GError **error);
