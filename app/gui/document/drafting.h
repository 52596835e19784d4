/* Makes a draft of one part's trees as a task; see pipeline/draft.h. */
#pragma once

#include "gui/task.h"
#include "render/scene.h"

/* Called on the main loop. The scene is borrowed, and NULL if the draft was cancelled or refused. */
typedef void (*DraftDone)(void *owner, Scene *draft);

/* `shown` is optional. The new scene shares its vertex arrays where it can. */
void drafting_start(Task **slot, const JobRequest *request, Scene *shown, DraftDone done, void *owner);
