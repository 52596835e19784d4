#include "flows.h"

int main(int argc, char **argv) {
    g_setenv("GTK_A11Y", "test", TRUE); /* keeps accessible names, without a bus */
    harness_init(&argc, &argv);
    add_settings_flows();
    add_editing_flows();
    add_keeping_flows();
    add_file_flows();
    add_plate_flows();
    return g_test_run();
}
