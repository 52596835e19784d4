#include "base/headroom.h"

#include "base/error.h"

#include <math.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define MB 1e6

/* Kept free for all that is too small to forecast, and for reporting the refusal. */
#define RESERVE_BYTES (12 * MB)

enum {
    OWN_MAPPING_BYTES = 256 << 10
};

static double bytes_under(MemoryCap cap, const MemoryNeed *need) {
    return RESERVE_BYTES + need->bytes + (cap <= CAP_DATA ? need->untouched_bytes : 0);
}

/* The cap that leaves the least over, or falls shortest. */
static MemoryCap tightest(const Headroom *room, const MemoryNeed *need) {
    MemoryCap found = CAP_MACHINE;
    for (MemoryCap cap = 0; cap < CAP_COUNT; cap++)
        if (room->bytes[cap] - bytes_under(cap, need) < room->bytes[found] - bytes_under(found, need))
            found = cap;
    return found;
}

static bool fits(const MemoryNeed *need, Headroom *room) {
    *room = headroom_measure("/");
    MemoryCap cap = tightest(room, need);
    return bytes_under(cap, need) <= room->bytes[cap];
}

bool headroom_check(MemoryNeed need, GError **error) {
    static const char *const caps[CAP_COUNT][2] = {
        [CAP_ADDRESS_SPACE] = {"the limit on address space (ulimit -v) leaves", "Raise that limit"},
        [CAP_DATA] = {"the limit on data (ulimit -d) leaves", "Raise that limit"},
        [CAP_CGROUP] = {"the limit of the container or cgroup leaves", "Raise that limit"},
        [CAP_MACHINE] = {"this computer has only", "Close other programs"},
    };
    Headroom room;
    if (fits(&need, &room))
        return true;
#ifdef __GLIBC__
    /* What earlier work has freed counts as used until malloc gives it back. */
    if (malloc_trim(0) && fits(&need, &room))
        return true;
#endif
    MemoryCap cap = tightest(&room, &need);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_MEMORY,
                "There is not enough memory. %s needs about %.0f MB more, and %s %.0f MB. %s, or %s.",
                need.activity, ceil(bytes_under(cap, &need) / MB), caps[cap][0],
                floor(fmax(room.bytes[cap], 0) / MB), caps[cap][1], need.remedy);
    return false;
}

unsigned headroom_tasks(double bytes_each, unsigned wanted) {
    Headroom room = headroom_measure("/");
    double spare = room.bytes[tightest(&room, &(MemoryNeed){0})] - RESERVE_BYTES;
    return (unsigned)fmax(1, fmin(wanted, spare / fmax(bytes_each, 1)));
}

void headroom_tune_malloc(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
    if (!isinf(headroom_mappable_bytes()))
        mallopt(M_ARENA_MAX, 1);
#endif
}
