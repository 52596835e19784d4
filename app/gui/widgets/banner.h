/* A bar across the window with a message, any buttons, and a way to dismiss it. */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

#define ESPALIER_TYPE_BANNER (espalier_banner_get_type())
G_DECLARE_FINAL_TYPE(EspalierBanner, espalier_banner, ESPALIER, BANNER, AdwBin)

/* Replaces any earlier message, and removes its buttons. */
void espalier_banner_show(EspalierBanner *self, const char *message, bool is_warning);
void espalier_banner_add_button(EspalierBanner *self, const char *label, const char *detailed_action);
void espalier_banner_hide(EspalierBanner *self);

/* Returns "" while the banner is hidden. */
const char *espalier_banner_get_message(EspalierBanner *self);
