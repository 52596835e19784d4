/* The open file: a build with its settings and the run that follows them, or a layered model. One part of the
 * build is selected, and the edits, the scene and the result are those of that part. The document knows no
 * widget, and is for the main thread only.
 *
 * Signals:
 *   changed                               the status, the scene or the result has changed
 *   settings-changed                      the settings or their baseline have changed
 *   preset-loaded (char *name_or_path)
 *   edits-changed                         the edits have changed, or were dropped with their part
 *   opened                                there is a new build, from a file or by a change of unit
 *   selected                              the selected part has another mesh; comes before any `opened`
 *   read (GFile *file)                    a part or a layered model was read; follows any `opened`
 *   saved (GFile *file)
 *   exported (char *name, guint faults)
 *   layers-progressed                     the status has a new `layers_fraction`
 *   failed (char *message)
 *   remarked (char *message)              the user should notice something, though nothing failed
 */
#pragma once

#include "gui/document/files.h"
#include "gui/document/history.h"
#include "render/surroundings.h"

#define ESPALIER_TYPE_DOCUMENT (espalier_document_get_type())
G_DECLARE_FINAL_TYPE(EspalierDocument, espalier_document, ESPALIER, DOCUMENT, GObject)

typedef enum {
    STATE_EMPTY,
    STATE_READING,
    STATE_RUNNING,
    STATE_DONE,
    STATE_REFUSED,       /* the engine does not take on this part with these settings */
    STATE_LAYERED_MODEL, /* a layered model is open, which needs no job */
} State;

typedef struct {
    State state;
    size_t part_index; /* the part whose job is running */
    Stage stage;
    double fraction; /* of the stage */
    unsigned generation;
    bool paced; /* the latest run pauses so that it can be watched */
    bool stopping;
    bool export_waits;
    bool exports_layers; /* layers are being written, or wait for their turn */
    double layers_fraction;
    bool saving; /* a project is being written, or still lacks its result */
    bool can_undo, can_redo;
    bool settings_are_of_part;
    bool modified;       /* since it was opened or saved */
    const char *refusal; /* the reason, in STATE_REFUSED */
} Status;

typedef struct {
    size_t count;    /* of the frames kept from the result's searches */
    size_t position; /* the frame on show, or `count` for the result itself */
    Moment moment;   /* of that frame; zeroed for the result */
} Replay;

EspalierDocument *espalier_document_new(void);

/* Ends all work and drops what waits. A file that is being written is finished first, except that layers
 * are finished in the background. */
void espalier_document_close(EspalierDocument *self);

/* Opens and exports are served in the order asked. A file that cannot be read leaves everything as it
 * was, and an export waits for the job. */
void espalier_document_open(EspalierDocument *self, GFile *file);
void espalier_document_export(EspalierDocument *self, GFile *file, Target target);

/* These three are served in the same order, need a part, and make an undo step. The first adds a file's
 * parts. The others read the selected part's file again: for its changes, or for another of its plates in
 * place of the build. */
void espalier_document_add(EspalierDocument *self, GFile *file);
void espalier_document_reload(EspalierDocument *self);
void espalier_document_take_plate(EspalierDocument *self, unsigned number);

/* Cancels every export of layers, running or waiting. */
void espalier_document_cancel_layers(EspalierDocument *self);

/* Opens a recovery copy as unsaved work on the original file. */
void espalier_document_recover(EspalierDocument *self, GFile *copy, GFile *original);

/* Saves a project at once. If the job is still running, its result is added when it ends. */
void espalier_document_save(EspalierDocument *self, GFile *file);

/* These emit `failed` and `remarked`, for widgets that have something to tell the user. */
void espalier_document_fail(EspalierDocument *self, const char *message);
void espalier_document_remark(EspalierDocument *self, const char *message);

/* Each of these makes an undo step, and reruns the stages that it affects. A refused value changes
 * nothing and emits `failed`. */
void espalier_document_set_settings(EspalierDocument *self, const Settings *settings);
void espalier_document_set_value(EspalierDocument *self, const SettingInfo *info, double value);
bool espalier_document_load_preset(EspalierDocument *self, const char *name_or_path);

/* These do the same, but need a part. The document takes its own reference, and NULL drops every edit. */
void espalier_document_set_edits(EspalierDocument *self, Edits *edits);
void espalier_document_set_pose(EspalierDocument *self, const Pose *pose);
void espalier_document_set_unit(EspalierDocument *self, Unit unit); /* of the file's numbers */

void espalier_document_set_build(EspalierDocument *self, const Build *build, size_t selected);
void espalier_document_arrange(EspalierDocument *self);

/* The build and the settings as they are, with their result if there is one. Release it with
 * build_request_clear. Returning to it is a step to undo, and repeats no search. */
BuildRequest espalier_document_copy_state(EspalierDocument *self);
void espalier_document_return_to(EspalierDocument *self, const BuildRequest *state);

/* Takes "key=value key=value". On a plate of several, it changes the selected part alone. */
void espalier_document_change_part_settings(EspalierDocument *self, const char *changes);

/* Neither of these is a step to undo. With `of_part`, the settings that are shown and set are the selected
 * part's. */
void espalier_document_select(EspalierDocument *self, size_t index);
void espalier_document_set_scope(EspalierDocument *self, bool of_part);

/* The changes between these two calls, such as those of one drag, make a single undo step. Until
 * each has its result, the scene shows a draft. */
void espalier_document_begin_gesture(EspalierDocument *self);
void espalier_document_end_gesture(EspalierDocument *self);

void espalier_document_undo(EspalierDocument *self);
void espalier_document_redo(EspalierDocument *self);

/* The baseline is what each setting is reset to: the values of the preset that was last in force. */
void espalier_document_set_baseline(EspalierDocument *self, const Settings *baseline);
const Settings *espalier_document_get_baseline(EspalierDocument *self);

/* Gives up reading, or has the job finish with its best so far. */
void espalier_document_stop(EspalierDocument *self);

/* Resumes a stopped job. A finished job, or one that came from a project, is run from the start. */
void espalier_document_run_again(EspalierDocument *self);

/* Whether the first run on a part, and one that is run again, pause so that they can be watched. */
void espalier_document_set_animated(EspalierDocument *self, bool animated);

Status espalier_document_get_status(EspalierDocument *self);
const Settings *espalier_document_get_settings(EspalierDocument *self);

/* What these three return is borrowed until the next change. The earlier history is that of the run
 * before on the same part. */
const BuildRequest *espalier_document_get_request(EspalierDocument *self);
RunHistory espalier_document_get_history(EspalierDocument *self);
RunHistory espalier_document_get_earlier_history(EspalierDocument *self);

/* The selected part as if it were alone, for a study. Release it with job_request_clear. */
JobRequest espalier_document_make_study_request(EspalierDocument *self);

/* Seeking changes the scene, never the result. A position past the last frame ends the replay. */
Replay espalier_document_get_replay(EspalierDocument *self);
void espalier_document_seek(EspalierDocument *self, size_t position);

/* Whether the request has the document's build and settings. */
bool espalier_document_matches(EspalierDocument *self, const BuildRequest *request);

/* Whether the part came from a plain mesh, has no project, and has no edits. */
bool espalier_document_is_bare_part(EspalierDocument *self);

/* The name of the project, or else of the part or the layered model. One must be open. Free it with
 * g_free. */
char *espalier_document_get_name(EspalierDocument *self);

/* Each of these may be NULL. */
Edits *espalier_document_get_edits(EspalierDocument *self);
const Part *espalier_document_get_part(EspalierDocument *self);
LayeredModel *espalier_document_get_model(EspalierDocument *self);
GFile *espalier_document_get_source(EspalierDocument *self);
GFile *espalier_document_get_project(EspalierDocument *self); /* where it was opened from or last saved */
Scene *espalier_document_get_scene(EspalierDocument *self);
Surroundings *espalier_document_get_surroundings(EspalierDocument *self); /* NULL if the scene is */
const Scenes *espalier_document_get_scenes(EspalierDocument *self);

/* The finished build for these very settings and edits, and the selected part's job in it; or NULL. */
BuildResult *espalier_document_get_build_result(EspalierDocument *self);
const Job *espalier_document_get_result(EspalierDocument *self);
