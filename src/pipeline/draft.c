#include "pipeline/draft.h"

/* A share of quick effort. */
#define DRAFT_WORK 0.3

bool draft_is_of_use(const Settings *before, const Settings *after) {
    return after->method == METHOD_TREE && settings_first_change(before, after) <= STAGE_REFINE;
}

JobRequest draft_request(const JobRequest *request) {
    JobRequest draft = *request;
    Settings *settings = &draft.settings;
    settings->effort = EFFORT_QUICK;
    settings->work = DRAFT_WORK;
    settings->optimize_pattern = settings->thin_contacts = settings->local_search = settings->slide_tips =
        false;
    settings->cell_size_mm = 0;
    settings->population = settings->span = settings->stall_limit = 0;
    draft.until = STAGE_MESH;
    return draft;
}
