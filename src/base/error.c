#include "base/error.h"

GQuark espalier_error_quark(void) {
    return g_quark_from_static_string("espalier-error");
}
