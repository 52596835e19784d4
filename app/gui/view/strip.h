/* A strip is a row that leaves out its least important children when it is short of room. */
#pragma once

#include <gtk/gtk.h>

GtkWidget *strip_new(void);

/* Ranks count from 0 without gaps. The highest is hidden first, and rank 0 always stays. */
void strip_append(GtkWidget *strip, GtkWidget *child, int rank);
