/* The open part, its settings and edits, and the job that follows them. Main thread only; knows no widget.
 *
 * Signals:
 *   changed            the status, the scene or the result
 *   settings-changed
 *   edits-changed      also when a new part drops them
 *   opened             a new part has replaced the old one
 *   read (GFile *file)   follows `opened`, if the part came from a file
 *   saved (GFile *file)
 *   exported (char *name, guint faults)
 *   failed (char *message)
 *   remarked (char *message)   of something that the user should notice, but that did not fail
 */
#pragma once

#include "chart/plots.h"
#include "gui/document/files.h"
#include "render/scene.h"

#define ESPALIER_TYPE_DOCUMENT (espalier_document_get_type())
G_DECLARE_FINAL_TYPE(EspalierDocument, espalier_document, ESPALIER, DOCUMENT, GObject)

typedef enum {
    STATE_EMPTY,
    STATE_READING,
    STATE_RUNNING,
    STATE_DONE,
    STATE_REFUSED, /* the engine does not take on this part with these settings */
} State;

typedef struct {
    State state;
    Stage stage;
    double fraction; /* of the stage */
    unsigned generation;
    bool stopping;
    bool export_waits;
    bool can_undo, can_redo;
    bool modified;       /* since it was opened or saved */
    const char *refusal; /* why, in STATE_REFUSED */
} Status;

typedef struct {
    size_t count;        /* of the stills kept from the result's pruning */
    size_t position;     /* the one on show, or `count` for the result itself */
    unsigned generation; /* of that still */
} Replay;

EspalierDocument *espalier_document_new(void);

/* Ends all work, letting a file that is being written finish. */
void espalier_document_close(EspalierDocument *self);

/* These two are served in the order asked. A file that cannot be read leaves everything as it was,
 * and an export waits for the job. */
void espalier_document_open(EspalierDocument *self, GFile *file);
void espalier_document_export(EspalierDocument *self, GFile *file, Target target);

/* Lets go of the part and keeps the settings, unless a file is still to be read or written. */
void espalier_document_clear(EspalierDocument *self);

/* Opens the copy as unsaved work on the original. */
void espalier_document_recover(EspalierDocument *self, GFile *copy, GFile *original);

/* Saves a project at once. If the job is still running, its result is added when it ends. */
void espalier_document_save(EspalierDocument *self, GFile *file);

/* These emit `failed` and `remarked`, for widgets that have something to tell the user. */
void espalier_document_fail(EspalierDocument *self, const char *message);
void espalier_document_remark(EspalierDocument *self, const char *message);

/* Each is a step to undo, and reruns what it affects. A refused value changes nothing and emits `failed`. */
void espalier_document_set_settings(EspalierDocument *self, const Settings *settings);
void espalier_document_set_value(EspalierDocument *self, const SettingInfo *info, double value);
bool espalier_document_load_preset(EspalierDocument *self, const char *name_or_path);

/* Likewise; they need a part. The document takes its own reference, and NULL drops every edit. */
void espalier_document_set_edits(EspalierDocument *self, Edits *edits);
void espalier_document_set_pose(EspalierDocument *self, const Pose *pose);
void espalier_document_set_unit(EspalierDocument *self, Unit unit); /* of the file's numbers */

/* The changes between these two, such as those of one drag, make a single step. */
void espalier_document_begin_gesture(EspalierDocument *self);
void espalier_document_end_gesture(EspalierDocument *self);

void espalier_document_undo(EspalierDocument *self);
void espalier_document_redo(EspalierDocument *self);

/* What each setting is reset to: the values of the preset that was last in force. */
void espalier_document_set_baseline(EspalierDocument *self, const Settings *baseline);
const Settings *espalier_document_get_baseline(EspalierDocument *self);

/* Gives up reading, or has the job finish with its best so far. */
void espalier_document_stop(EspalierDocument *self);

/* Resumes a stopped job; runs any other, and one from a project, from the start. */
void espalier_document_run_again(EspalierDocument *self);

/* Whether a run on a new part, or one that is run again, lingers to be watched. */
void espalier_document_set_animated(EspalierDocument *self, bool animated);

Status espalier_document_get_status(EspalierDocument *self);
const Settings *espalier_document_get_settings(EspalierDocument *self);

/* What these three return is borrowed until the next change. The earlier course is of the same part. */
JobRequest espalier_document_get_request(EspalierDocument *self);
Course espalier_document_get_course(EspalierDocument *self);
Course espalier_document_get_earlier_course(EspalierDocument *self);

/* Seeking changes the scene, never the result. A position past the last still ends the replay. */
Replay espalier_document_get_replay(EspalierDocument *self);
void espalier_document_seek(EspalierDocument *self, size_t position);

/* Whether it is no project, and the user has changed nothing but settings. */
bool espalier_document_is_bare_part(EspalierDocument *self);

/* The project's, or else the part's. It needs a part. Free it with g_free. */
char *espalier_document_get_name(EspalierDocument *self);

/* Each of these may be NULL. */
Edits *espalier_document_get_edits(EspalierDocument *self);
const Part *espalier_document_get_part(EspalierDocument *self);
GFile *espalier_document_get_source(EspalierDocument *self);
GFile *espalier_document_get_project(EspalierDocument *self); /* where it was opened from or last saved */
Scene *espalier_document_get_scene(EspalierDocument *self);

/* The finished job for this part and these very settings and edits, or NULL. */
const Job *espalier_document_get_result(EspalierDocument *self);
