#include "model/columns.h"

static void columns_clear(Columns *columns) {
    mesh_unref(columns->mesh);
    g_free(columns->items);
}

DEFINE_SHARED(Columns, columns, columns_clear)

Columns *columns_new(Mesh *mesh, size_t count) {
    Columns *columns = g_atomic_rc_box_new0(Columns);
    *columns = (Columns){.mesh = mesh_ref(mesh), .items = g_new0(Column, count + 1), .count = count};
    return columns;
}
