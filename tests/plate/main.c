#include "plate/shapes.h"

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    add_layout_tests();
    add_part_tests();
    add_saving_tests();
    add_command_tests();
    return g_test_run();
}
