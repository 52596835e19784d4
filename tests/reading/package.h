/* 3MF files for tests, made from text. */
#pragma once

#include <glib.h>

#define ENTRY(name) "\n=== " name "\n"

#define MODEL(attributes, resources, items)                                                                  \
    "<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' xmlns:p='p' "                  \
    "xmlns:b='b' " attributes "><resources>" resources "</resources><build>" items "</build></model>"

#define VERTEX(x, y, z) "<vertex x='" #x "' y='" #y "' z='" #z "'/>"
#define QUAD(a, b, c, d)                                                                                     \
    "<triangle v1='" #a "' v2='" #b "' v3='" #c "'/><triangle v1='" #a "' v2='" #c "' v3='" #d "'/>"

/* A cube from the origin to (1, 1, 1). `more` is added inside its mesh element. */
#define CUBE_WITH(attributes, more)                                                                          \
    "<object " attributes "><mesh><vertices>" VERTEX(0, 0, 0) VERTEX(1, 0, 0) VERTEX(0, 1, 0)                \
        VERTEX(1, 1, 0) VERTEX(0, 0, 1) VERTEX(1, 0, 1) VERTEX(0, 1, 1)                                      \
            VERTEX(1, 1, 1) "</vertices><triangles>" QUAD(0, 2, 3, 1) QUAD(4, 5, 7, 6) QUAD(0, 1, 5, 4)      \
                QUAD(1, 3, 7, 5) QUAD(3, 2, 6, 7) QUAD(2, 0, 4, 6) "</triangles>" more "</mesh></object>"
#define CUBE(id) CUBE_WITH("id='" #id "'", "")

#define ITEM(id) "<item objectid='" #id "'/>"
#define MOVED(x, y, z) " transform='1 0 0 0 1 0 0 0 1 " #x " " #y " " #z "'"

/* Makes a ZIP archive. The text is that of 3D/3dmodel.model, and each ENTRY in it starts another file. The
 * options are libarchive's, such as "zip64". */
GBytes *package_of(const char *text, const char *options);
