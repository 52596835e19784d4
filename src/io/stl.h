/* The STL format. Stored normals are ignored: the order of the corners says which side is out. */
#pragma once

#include "base/control.h"
#include "mesh/mesh.h"

enum {
    STL_TITLE_BYTES = 80,
    STL_HEADER_BYTES = 84, /* the title and the count of facets */
    STL_FACET_BYTES = 50,  /* a normal, three corners and two spare bytes */
};

typedef struct {
    float *coordinates; /* nine a triangle */
    size_t count;
    char *doubt; /* why the file may be cut off, or NULL. A closed mesh dispels it. */
} Triangles;

static inline void triangles_clear(Triangles *triangles) {
    g_free(triangles->coordinates);
    g_free(triangles->doubt);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Triangles, triangles_clear)

/* Also true of a damaged file of that kind, so that its reader can name the damage. */
bool stl_looks_binary(GBytes *bytes);
bool stl_looks_ascii(GBytes *text);

bool stl_read_binary(const char *name, GBytes *bytes, Triangles *triangles, GError **error);
bool stl_read_ascii(const char *name, GBytes *text, Triangles *triangles, const Control *control,
                    GError **error);

/* As one binary file. The list of meshes is ended by NULL. */
bool stl_write(const Mesh *const *meshes, const char *path, GError **error);
