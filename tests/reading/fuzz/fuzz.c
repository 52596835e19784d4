/* The entry point for libFuzzer. The variable ESPALIER_FUZZ_TARGET names the target. */
#include "reading/fuzz/targets.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const FuzzTarget *target = fuzz_targets();
    while (target->name && g_strcmp0(target->name, g_getenv("ESPALIER_FUZZ_TARGET")) != 0)
        target++;
    g_assert_nonnull(target->name);
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    fuzz_try(target, bytes);
    return 0;
}
