#include "suites.h"
#include "support/files.h"

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    add_plane_tests();
    add_section_tests();
    add_toolpath_tests();
    add_dirty_tests();
    add_model_tests();
    return g_test_run();
}
