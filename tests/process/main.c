/* Runs the tests of cones, presets, footings, the plate and strength. */
#include "models.h"
#include "support/files.h"

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    add_cone_tests();
    add_damage_tests();
    add_estimate_tests();
    add_footing_tests();
    add_holding_tests();
    add_sturdy_tests();
    return g_test_run();
}
