/* The engine's errors. Each message is a whole sentence for the user and names the cause. */
#pragma once

#include <glib.h>

#define ESPALIER_ERROR (espalier_error_quark())

typedef enum {
    ESPALIER_ERROR_INPUT,     /* a file is missing, unreadable or malformed */
    ESPALIER_ERROR_SETTING,   /* an unknown key, or a value out of range */
    ESPALIER_ERROR_LIMIT,     /* the job is larger than the engine takes on */
    ESPALIER_ERROR_WRITE,     /* a file could not be written; any old file is left intact */
    ESPALIER_ERROR_CANCELLED, /* the caller cancelled the work; not to be shown to the user */
    ESPALIER_ERROR_MEMORY,    /* the work would not fit into the memory that is available */
} EspalierError;

GQuark espalier_error_quark(void);
