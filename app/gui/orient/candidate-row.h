/* One candidate in the list: its picture, its figures, and a tick while the part has its pose. */
#pragma once

#include "pipeline/orient/candidate.h"

#include <gtk/gtk.h>

#define ESPALIER_TYPE_CANDIDATE_ROW (espalier_candidate_row_get_type())
G_DECLARE_FINAL_TYPE(EspalierCandidateRow, espalier_candidate_row, ESPALIER, CANDIDATE_ROW, GtkListBoxRow)

/* `given` is the candidate for the part's pose before the search, or NULL. `effort` is the user's setting;
 * the row says so if its figures come from a quicker run. */
GtkWidget *espalier_candidate_row_new(const Candidate *candidate, const Candidate *given, Effort effort,
                                      GdkTexture *picture);

/* The row's pose at the scale that the part has now. */
Pose espalier_candidate_row_get_pose(EspalierCandidateRow *self, const Pose *current);
void espalier_candidate_row_tick_if_in(EspalierCandidateRow *self, const Pose *current);
