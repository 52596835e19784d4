#include "model/struts.h"

static void struts_clear(Struts *struts) {
    for (size_t i = 0; i < struts->raft.count; i++)
        g_free(struts->raft.items[i].items);
    g_free(struts->raft.items);
    g_free(struts->list.items);
    mesh_unref(struts->rough_shells);
}

DEFINE_SHARED(Struts, struts, struts_clear)

Struts *struts_new(void) {
    return g_atomic_rc_box_new0(Struts);
}
