/* Tells the user what the document reports: in banners if it needs reading, in toasts if it does not. */
#pragma once

#include "gui/document.h"
#include "gui/widgets/banner.h"

/* The window fills in its widgets, and keeps the struct until it has called messages_unfollow. */
typedef struct {
    EspalierBanner *unit_banner, *repair_banner, *failure_banner;
    AdwToastOverlay *toasts;
    EspalierDocument *document; /* borrowed */
    AdwToast *toast;            /* the one on show, owned by `toasts` */
} Messages;

void messages_follow(Messages *self, EspalierDocument *document);
void messages_unfollow(Messages *self);
