/* The commands of espalier-cli, and its exit statuses. */
#pragma once

typedef enum {
    STATUS_DONE,
    STATUS_FAILED, /* bad input, or a failed write */
    STATUS_BAD_USAGE,
    STATUS_UNSUPPORTED, /* the outputs were written, but the supports have faults or, with --strict, warnings
                         */
} Status;

/* Each command's argv starts with the command's own name. */
Status command_calibrate(int argc, char **argv);
Status command_info(int argc, char **argv);
Status command_orient(int argc, char **argv);
Status command_render(int argc, char **argv);
Status command_settings(int argc, char **argv);
Status command_simulate(int argc, char **argv);
Status command_slice(int argc, char **argv);
Status command_support(int argc, char **argv);
Status command_tune(int argc, char **argv);
