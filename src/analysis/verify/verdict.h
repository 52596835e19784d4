/* What the verification found. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "base/shared.h"
#include "geometry/polygon.h"

typedef enum {
    FAULT_UNSUPPORTED, /* an overhang is out of reach of every contact and wall */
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
    FAULT_FLOATING_SUPPORT, /* a piece of a shell starts in mid-air */
    FAULT_OPEN_PART,        /* the part is open where that leaves its inside unknown */
    /* These come from the layout of the build, not from the verifier: */
    FAULT_PARTS_COLLIDE,
    FAULT_SUPPORTS_COLLIDE,
    FAULT_PART_OFF_PLATE,
    FAULT_TOO_TALL,
    FAULT_KIND_COUNT,
} FaultKind;

typedef struct {
    FaultKind kind;
    Vec3 at;
} Fault;

/* Why a place that nothing holds is no fault. */
typedef enum {
    WAIVER_NONE,
    WAIVER_BLOCKED,  /* by the user's paint */
    WAIVER_LEFT_OUT, /* its support could not be removed, and the user has chosen to leave such out */
} Waiver;

typedef struct Verdict {
    Fault *faults; /* none if the promise is kept */
    size_t count;
    double unsupported_mm2; /* in plan */
    Points bare; /* points all over what is unsupported, closer together than the faults, for mending it */
    /* Places that are left unheld by the user's choice. They are not faults. */
    Fault *waived;
    size_t waived_count;
    double blocked_mm2, left_out_mm2;
} Verdict;

DECLARE_SHARED(Verdict, verdict)

/* "flat_beam", for reports. */
const char *fault_key(FaultKind kind);

/* "A beam is flatter than the angle at (1.00, 2.00, 3.00)". Free it with g_free. */
char *fault_describe(const Fault *fault);

typedef LIST(Fault) Faults;

/* A copy whose faults start with these. */
Verdict *verdict_with_faults(const Verdict *verdict, const Faults *more);

/* A verdict that is being gathered. It starts zeroed. */
typedef struct {
    Faults faults, waived;
    Points bare;
    double unsupported_mm2, blocked_mm2, left_out_mm2;
} Findings;

/* A fault near a recent one of its kind counts as the same fault, and is not listed again. */
void findings_add(Findings *findings, FaultKind kind, Vec3 at);

/* Adds an overhang or a lowest point that nothing holds. It is a fault unless it is waived. */
void findings_add_unheld(Findings *findings, Fault fault, double plan_area_mm2, Waiver waiver);

typedef void (*Check)(const void *context, size_t index, Findings *findings);

/* Runs a check on every index below `count`, in parallel, and adds what it finds in the order of the indices.
 */
void findings_check_each(Findings *findings, size_t count, Check check, const void *context,
                         const Control *control);

/* Takes over the findings' lists. */
Verdict *findings_verdict(Findings findings);
