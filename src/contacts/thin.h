#pragma once

#include "contacts/sites.h"

/* Removes sites from a whole cover wherever the others can move to close the hole. */
void thin_sites(const Demand *demand, Sites *sites, const Settings *settings, const Control *control);
