/* What the verification found. */
#pragma once

#include "base/shared.h"
#include "base/vec.h"
#include "model/shells.h"

typedef enum {
    FAULT_UNSUPPORTED, /* overhang out of reach of every hold */
    FAULT_ISLAND,      /* a lowest point without a contact */
    FAULT_FLAT_BEAM,
    FAULT_LOOSE_BEAM, /* leads neither to the plate nor to the part */
    FAULT_LOOSE_TIP,  /* ends short of the part */
    FAULT_CLEARANCE,
    FAULT_PIERCED_WALL,
    FAULT_OPEN_SHELL,
    FAULT_INVERTED_SHELL,
    FAULT_BELOW_PLATE,
    FAULT_BARRED_FOOT,
    FAULT_OFF_PLATE,
    FAULT_KIND_COUNT,
} FaultKind;

typedef struct {
    FaultKind kind;
    Vec3 at;
} Fault;

typedef struct Verdict {
    Fault *faults; /* none if the promise is kept */
    size_t count;
    double unsupported_mm2; /* in plan */
    /* What is left unheld because the user has blocked it. These are no faults. */
    Fault *waived;
    size_t waived_count;
    double blocked_mm2;
} Verdict;

DECLARE_SHARED(Verdict, verdict)

/* "flat_beam", for reports. */
const char *fault_key(FaultKind kind);

/* "A beam is flatter than the angle at (1.00, 2.00, 3.00)". Free it with g_free. */
char *fault_describe(const Fault *fault);

/* Checks a result against the promise. It is given the part, the beams and their mesh, and works
 * out all else afresh: it shares the rules and the geometric queries with the generator, but none
 * of its overhangs, walls, islands or contacts. */

Verdict *verify(const Solid *solid, const Forest *forest, const Shells *shells, const Rules *rules,
                const Control *control);
