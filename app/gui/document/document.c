/* The document, in five sections: the search's history, runs, changes and undo, files, and the object.
 *
 * Every change builds a new JobRequest and passes it to `adopt`, which reruns the job and emits the signals.
 * Undo keeps the earlier requests, which is cheap since they share their parts and edits. */
#include "gui/document.h"

#include "gui/document/run.h"
#include "gui/document/wording.h"
#include "io/preset.h"

#include <glib/gi18n.h>

#define MOST_UNDO_STEPS 200

typedef enum {
    GESTURE_NONE,
    GESTURE_BEGUN,
    GESTURE_UNDER_WAY, /* its first change has made an undo step, which the later ones share */
} Gesture;

typedef enum {
    FILE_OPEN,
    FILE_EXPORT,
    FILE_SAVE,
} FileAction;

/* One file to read or write. It waits in the document's queue, and then becomes a task's work. */
typedef struct {
    FileAction action;
    GFile *file;
    GFile *original; /* when opening a recovery copy: the file that the copy stands for */
    GFile *source;   /* when saving: the document's source at the time of the request */
    bool is_quiet;   /* a save that only adds the result, and is not announced */
    Target target;
    FileContents contents; /* what was read, or what is to be written */
    GError *error;
} FileWork;

struct _EspalierDocument {
    GObject parent_instance;

    /* All that undo restores. Its `earlier`, if set, is a result known to fit, so no search need run. */
    JobRequest present;
    LayeredModel *model;           /* open in place of a part, or NULL */
    GQueue undo_steps, redo_steps; /* of JobRequest, nearest first */
    Gesture gesture;
    Settings baseline;

    Task *run;
    bool run_wanted; /* a run starts as soon as the one before has ended */
    guint start_source;
    bool from_scratch, animated;
    Pacing pacing;
    Stage stage;
    double stage_fraction;
    unsigned generation;
    Scene *scene;
    bool finished; /* the scene's job is the result */
    char *refusal;
    SavedFate saved_fate; /* as last announced */

    Evolution *evolution, *earlier_evolution;
    GBytes *live_history; /* the generations so far, until there is an evolution */
    double live_bound_mm;
    Timeline *timeline;
    Scene *replay; /* shown in place of `scene` */
    size_t replay_position;

    GFile *source, *project;
    bool source_is_mesh;
    JobRequest saved;       /* as last opened or saved, without a result */
    bool result_is_unsaved; /* the project was saved in mid-run */
    GQueue file_queue;      /* of FileWork, oldest first */
    Task *file_task;
    FileAction file_action; /* of that task */
    Task *layers_task; /* apart from `file_task`, since it may take minutes and must not hold up a save */
    double read_fraction, layers_fraction;
};

G_DEFINE_FINAL_TYPE(EspalierDocument, espalier_document, G_TYPE_OBJECT)

static void start_file_tasks(EspalierDocument *self);

static void emit_changed(EspalierDocument *self) {
    g_signal_emit_by_name(self, "changed");
}

static Part *present_part(const EspalierDocument *self) {
    return job_request_target(&self->present).part;
}

void espalier_document_fail(EspalierDocument *self, const char *message) {
    g_signal_emit_by_name(self, "failed", message);
}

void espalier_document_remark(EspalierDocument *self, const char *message) {
    g_signal_emit_by_name(self, "remarked", message);
}

/* The search's history: the GA's progress in this run and the one before, and the replay of its pruning. */

/* The evolution that is replaced becomes the earlier one, unless it ran no generation. */
static void follow_evolution(EspalierDocument *self, Evolution *evolution) {
    if (evolution == self->evolution)
        return;
    if (self->evolution && self->evolution->history.count) {
        evolution_unref(self->earlier_evolution);
        self->earlier_evolution = g_steal_pointer(&self->evolution);
    }
    evolution_unref(self->evolution);
    self->evolution = evolution_ref(evolution);
    g_clear_pointer(&self->timeline, timeline_unref);
}

static void follow_search(EspalierDocument *self, const Snapshot *snapshot) {
    g_bytes_unref(self->live_history);
    self->live_history = snapshot->history ? g_bytes_ref(snapshot->history) : NULL;
    self->live_bound_mm = snapshot->lower_bound_mm;
    if (snapshot->scene)
        follow_evolution(self, snapshot->scene->job->evolution);
    if (snapshot->timeline && !self->timeline)
        self->timeline = timeline_ref(snapshot->timeline);
}

static void forget_history(EspalierDocument *self) {
    follow_search(self, &(Snapshot){0});
    follow_evolution(self, NULL);
    g_clear_pointer(&self->earlier_evolution, evolution_unref);
    g_clear_pointer(&self->replay, scene_unref);
}

static RunHistory history_of(const Evolution *evolution) {
    return evolution
               ? (RunHistory){evolution->history.items, evolution->history.count, evolution->lower_bound_mm}
               : (RunHistory){0};
}

RunHistory espalier_document_get_history(EspalierDocument *self) {
    if (self->evolution)
        return history_of(self->evolution);
    if (!self->live_history)
        return (RunHistory){.lower_bound_mm = self->live_bound_mm};
    return (RunHistory){g_bytes_get_data(self->live_history, NULL),
                        g_bytes_get_size(self->live_history) / sizeof(Generation), self->live_bound_mm};
}

RunHistory espalier_document_get_earlier_history(EspalierDocument *self) {
    return history_of(self->earlier_evolution);
}

Replay espalier_document_get_replay(EspalierDocument *self) {
    size_t count = self->finished && self->timeline ? self->timeline->frames.count : 0;
    if (!self->replay || count == 0)
        return (Replay){.count = count, .position = count};
    return (Replay){count, self->replay_position,
                    self->timeline->frames.items[self->replay_position].generation};
}

void espalier_document_seek(EspalierDocument *self, size_t position) {
    Replay replay = espalier_document_get_replay(self);
    if (MIN(position, replay.count) == replay.position)
        return;
    scene_unref(self->replay);
    self->replay = position < replay.count ? timeline_scene(self->timeline, position, self->scene) : NULL;
    self->replay_position = position;
    emit_changed(self);
}

/* Runs. One job runs at a time. A change cancels it, and the next starts once it has wound down, so that a
 * dragged slider never piles up threads. */

static void schedule_start(EspalierDocument *self);

static void announce_saved_fate(EspalierDocument *self, SavedFate fate) {
    static const char *const remarks[] = {
        [SAVED_KEPT] = N_("The saved supports still verify, so they are kept"),
        [SAVED_REMESHED] = N_("The saved supports are remade with the same layout"),
        [SAVED_REPLACED] = N_("New supports replace the saved ones"),
        [SAVED_FAILED] = N_("The saved supports no longer verify, so new ones replace them"),
    };
    if (fate != self->saved_fate && remarks[fate])
        espalier_document_remark(self, _(remarks[fate]));
    self->saved_fate = fate;
}

/* Takes over the reference. */
static void show_scene(EspalierDocument *self, Scene *scene) {
    scene_unref(self->scene);
    self->scene = scene;
    announce_saved_fate(self, scene->job->saved_fate);
}

static void on_snapshot(void *owner, const Snapshot *snapshot) {
    EspalierDocument *self = owner;
    follow_search(self, snapshot);
    self->stage = snapshot->stage;
    self->stage_fraction = snapshot->fraction;
    self->generation = snapshot->generation;
    if (snapshot->scene)
        show_scene(self, scene_ref(snapshot->scene));
    emit_changed(self);
}

static void refuse_job(EspalierDocument *self, const GError *error) {
    /* The supports on screen belong to other settings, or are only a preview. */
    if (self->scene)
        show_scene(self, scene_without_supports(self->scene));
    follow_evolution(self, NULL);
    g_free(self->refusal);
    self->refusal = wording_with_labels(error->message);
    espalier_document_fail(self, self->refusal);
}

static void on_run_ended(void *owner, const Snapshot *last, const GError *error, bool cancelled) {
    EspalierDocument *self = owner;
    follow_search(self, cancelled ? &(Snapshot){0} : last);
    if (cancelled) {
        schedule_start(self);
    } else {
        job_free((Job *)g_steal_pointer(&self->present.earlier));
        if (error) {
            refuse_job(self, error);
        } else {
            show_scene(self, scene_ref(last->scene));
            self->finished = true;
        }
        start_file_tasks(self);
    }
    emit_changed(self);
}

static gboolean start_run(void *data) {
    EspalierDocument *self = data;
    JobRequest request = espalier_document_get_request(self);
    if (self->from_scratch)
        request.earlier = NULL;
    run_start(&self->run, &request, self->scene, self->pacing, (RunListener){on_snapshot, on_run_ended},
              self);
    self->run_wanted = false;
    self->start_source = 0;
    return G_SOURCE_REMOVE;
}

/* The run starts from the main loop, so that several changes made together cause only one. */
static void schedule_start(EspalierDocument *self) {
    if (!self->start_source)
        self->start_source = g_idle_add_full(G_PRIORITY_DEFAULT, start_run, self, NULL);
}

static bool is_running(const EspalierDocument *self) {
    return self->run || self->run_wanted;
}

static void restart(EspalierDocument *self, Pacing pacing, bool from_scratch) {
    self->finished = false;
    g_clear_pointer(&self->replay, scene_unref);
    self->run_wanted = true;
    self->from_scratch = from_scratch;
    self->pacing = self->animated ? pacing : PACING_NONE;
    self->stage = STAGE_PLACE;
    self->stage_fraction = 0;
    self->generation = 0;
    if (self->run)
        task_cancel(self->run);
    else
        schedule_start(self);
    emit_changed(self);
}

static void end_runs(EspalierDocument *self) {
    self->run_wanted = false;
    g_clear_handle_id(&self->start_source, g_source_remove);
    task_end(&self->run);
}

void espalier_document_run_again(EspalierDocument *self) {
    g_return_if_fail(present_part(self));
    const Job *result = espalier_document_get_result(self);
    bool lacks_simulation = result && result->settings.simulate && !result->simulation;
    restart(self, PACING_PAUSES,
            result && !lacks_simulation && (result->stopped_in == STAGE_DONE || result->restored));
}

void espalier_document_set_animated(EspalierDocument *self, bool animated) {
    self->animated = animated;
}

/* Changes and undo. */

/* A copy of the request with another `earlier`, which may be NULL. */
static JobRequest request_with_result(const JobRequest *request, const Job *result) {
    JobRequest borrowed = *request;
    borrowed.earlier = result;
    return job_request_copy(&borrowed);
}

static bool same_edits(const Edits *a, const Edits *b) {
    return edits_same_surface(a, b) && edits_same_contacts(a, b);
}

bool espalier_document_matches(EspalierDocument *self, const JobRequest *request) {
    BuildPart ours = job_request_target(&self->present), theirs = job_request_target(request);
    return ours.part == theirs.part && settings_equal(&self->present.settings, &request->settings) &&
           same_edits(ours.edits, theirs.edits);
}

static void step_free(void *step) {
    job_request_clear(step);
    g_free(step);
}

static void forget_steps(EspalierDocument *self) {
    g_queue_clear_full(&self->undo_steps, step_free);
    g_queue_clear_full(&self->redo_steps, step_free);
    self->gesture = GESTURE_NONE;
}

/* Only the nearest step keeps its result. One slip then never costs a long run, and the older steps
 * take little memory. */
static void push_present(EspalierDocument *self, GQueue *steps) {
    JobRequest *nearest = g_queue_peek_head(steps);
    if (nearest)
        job_free((Job *)g_steal_pointer(&nearest->earlier));
    JobRequest step =
        request_with_result(&self->present, self->finished ? self->scene->job : self->present.earlier);
    g_queue_push_head(steps, g_memdup2(&step, sizeof step));
    if (steps->length > MOST_UNDO_STEPS)
        step_free(g_queue_pop_tail(steps));
}

/* Takes over the request as the present one, reruns what it affects, and emits the signals. */
static void adopt(EspalierDocument *self, JobRequest next) {
    g_auto(JobRequest) before = self->present;
    self->present = next;
    BuildPart was = job_request_target(&before), now = job_request_target(&next);
    bool part_differs = was.part != now.part;
    bool edits_differ = part_differs || !same_edits(was.edits, now.edits);
    if (part_differs) {
        g_clear_pointer(&self->scene, scene_unref);
        forget_history(self);
    }
    if (now.part && (edits_differ || settings_first_change(&before.settings, &next.settings) != STAGE_DONE))
        restart(self, part_differs ? PACING_PAUSES : PACING_NONE, false);
    else
        emit_changed(self);
    if (!settings_equal(&before.settings, &next.settings))
        g_signal_emit_by_name(self, "settings-changed");
    if (edits_differ)
        g_signal_emit_by_name(self, "edits-changed");
    if (part_differs && now.part)
        g_signal_emit_by_name(self, "opened");
}

/* Makes an undo step and adopts a copy of the request, unless it changes nothing. */
static void change_to(EspalierDocument *self, const JobRequest *next) {
    if (espalier_document_matches(self, next))
        return;
    if (self->gesture != GESTURE_UNDER_WAY)
        push_present(self, &self->undo_steps);
    if (self->gesture == GESTURE_BEGUN)
        self->gesture = GESTURE_UNDER_WAY;
    g_queue_clear_full(&self->redo_steps, step_free);
    adopt(self, request_with_result(next, NULL));
}

void espalier_document_set_settings(EspalierDocument *self, const Settings *settings) {
    JobRequest next = self->present;
    next.settings = *settings;
    change_to(self, &next);
}

void espalier_document_set_value(EspalierDocument *self, const SettingInfo *info, double value) {
    Settings settings = self->present.settings;
    g_autoptr(GError) error = NULL;
    if (settings_set(&settings, info, value, &error))
        espalier_document_set_settings(self, &settings);
    else
        espalier_document_fail(self, error->message);
}

bool espalier_document_load_preset(EspalierDocument *self, const char *name_or_path) {
    Settings settings = self->present.settings;
    g_autoptr(GError) error = NULL;
    if (!preset_load(name_or_path, &settings, &error)) {
        espalier_document_fail(self, error->message);
        return false;
    }
    espalier_document_set_settings(self, &settings);
    g_signal_emit_by_name(self, "preset-loaded", name_or_path);
    return true;
}

void espalier_document_set_edits(EspalierDocument *self, Edits *edits) {
    g_return_if_fail(present_part(self));
    g_auto(JobRequest) next = job_request_with_edits(&self->present, edits);
    change_to(self, &next);
}

void espalier_document_set_pose(EspalierDocument *self, const Pose *pose) {
    g_autoptr(Edits) edits = edits_with_pose(job_request_target(&self->present).edits, pose);
    bool drops_contacts =
        edits_change_contacts(job_request_target(&self->present).edits) && !edits_change_contacts(edits);
    espalier_document_set_edits(self, edits);
    if (drops_contacts)
        espalier_document_remark(self, _("The new pose has automatic contacts"));
}

void espalier_document_set_unit(EspalierDocument *self, Unit unit) {
    g_return_if_fail(present_part(self));
    if (unit == present_part(self)->unit)
        return;
    const Edits *before = job_request_target(&self->present).edits;
    bool drops_saved = self->scene && self->scene->job->restored;
    bool drops_work = edits_stroke_count(before) > 0 || edits_change_contacts(before);
    Pose pose = edits_pose(before);
    g_autoptr(Edits) edits = edits_with_pose(NULL, &pose);
    g_autoptr(Part) part = part_in_unit(present_part(self), unit);
    change_to(self,
              &(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits), .settings = self->present.settings});
    if (drops_work)
        espalier_document_remark(self, _("The new unit cleared the paint and the contacts"));
    else if (drops_saved)
        announce_saved_fate(self, SAVED_REPLACED);
}

void espalier_document_begin_gesture(EspalierDocument *self) {
    self->gesture = GESTURE_BEGUN;
}

void espalier_document_end_gesture(EspalierDocument *self) {
    self->gesture = GESTURE_NONE;
}

static void take_step(EspalierDocument *self, GQueue *from, GQueue *to) {
    g_autofree JobRequest *next = g_queue_pop_head(from);
    if (!next)
        return;
    if (self->gesture == GESTURE_UNDER_WAY)
        self->gesture = GESTURE_BEGUN;
    push_present(self, to);
    adopt(self, *next);
}

void espalier_document_undo(EspalierDocument *self) {
    take_step(self, &self->undo_steps, &self->redo_steps);
}

void espalier_document_redo(EspalierDocument *self) {
    take_step(self, &self->redo_steps, &self->undo_steps);
}

void espalier_document_set_baseline(EspalierDocument *self, const Settings *baseline) {
    if (settings_equal(&self->baseline, baseline))
        return;
    self->baseline = *baseline;
    g_signal_emit_by_name(self, "settings-changed");
}

/* Files. Opens, saves and exports wait in one queue, so "open a, export x, open b" puts a into x. */

static void file_work_free(void *data) {
    FileWork *work = data;
    g_object_unref(work->file);
    g_clear_object(&work->original);
    g_clear_object(&work->source);
    file_contents_clear(&work->contents);
    g_clear_error(&work->error);
    g_free(work);
}

static bool exports_layers(const FileWork *work) {
    return work->action == FILE_EXPORT && work->target.output == OUTPUT_LAYERS;
}

static bool is_reading(const EspalierDocument *self) {
    return self->file_task && self->file_action == FILE_OPEN;
}

static bool next_is(const EspalierDocument *self, FileAction action) {
    return self->file_queue.head && ((const FileWork *)self->file_queue.head->data)->action == action;
}

static void mark_saved(EspalierDocument *self, const JobRequest *request) {
    job_request_clear(&self->saved);
    self->saved = request_with_result(request, NULL);
}

static void finish_open(EspalierDocument *self, FileWork *work) {
    FileContents *contents = &work->contents;
    bool is_project = !contents->is_mesh && !contents->model;
    JobRequest next = job_request_copy(&contents->request);
    if (!is_project)
        next.settings = self->present.settings;
    /* Recovered work is unsaved, and has no project until the user says where to save it. */
    GFile *source = work->original ? work->original : work->file;
    GFile *project = is_project && !work->original ? work->file : NULL;
    g_set_object(&self->source, source);
    g_set_object(&self->project, project);
    self->source_is_mesh = contents->is_mesh;
    self->result_is_unsaved = false;
    mark_saved(self, work->original ? &(JobRequest){0} : &next);
    layered_model_unref(self->model);
    self->model = g_steal_pointer(&contents->model);
    if (self->model) {
        end_runs(self);
        self->finished = false;
    }
    forget_steps(self);
    adopt(self, next);
    g_signal_emit_by_name(self, "read", work->file);
}

static void finish_export(EspalierDocument *self, const FileWork *work) {
    const Job *job = work->contents.request.earlier;
    bool has_supports = job && work->target.output != OUTPUT_PART && work->target.output != OUTPUT_HISTORY;
    g_autofree char *name = files_display_name(work->file);
    g_signal_emit_by_name(self, "exported", name, has_supports ? (unsigned)job->verdict->count : 0);
}

static void finish_save(EspalierDocument *self, const FileWork *work) {
    /* Another file may have been opened while the save waited. */
    if (work->source == self->source) {
        g_set_object(&self->project, work->file);
        mark_saved(self, &work->contents.request);
        self->result_is_unsaved = !work->contents.request.earlier;
    }
    if (!work->is_quiet)
        g_signal_emit_by_name(self, "saved", work->file);
}

static void run_file_task(void *data, Control *control) {
    FileWork *work = data;
    if (work->action == FILE_OPEN)
        files_read(work->file, &work->contents, control, &work->error);
    else
        files_write(&work->contents, work->target, work->file, control, &work->error);
}

static void finish_file_task(void *owner, void *data, bool cancelled) {
    g_autoptr(EspalierDocument) self = g_object_ref(owner); /* the window may close on "saved" */
    FileWork *work = data;
    if (cancelled) {
        /* The user no longer cares how it went. */
    } else if (work->error) {
        espalier_document_fail(self, work->error->message);
    } else if (work->action == FILE_OPEN) {
        finish_open(self, work);
    } else if (work->action == FILE_EXPORT) {
        finish_export(self, work);
    } else {
        finish_save(self, work);
    }
    start_file_tasks(self);
    emit_changed(self);
}

static void show_read_fraction(void *owner, double fraction) {
    EspalierDocument *self = owner;
    self->read_fraction = fraction;
    emit_changed(self);
}

static void show_layers_fraction(void *owner, double fraction) {
    EspalierDocument *self = owner;
    self->layers_fraction = fraction;
    g_signal_emit_by_name(self, "layers-progressed");
}

/* Why the file must not be written now, or NULL. */
static char *reason_not_to_write(EspalierDocument *self, const FileWork *work) {
    g_autofree char *name = files_display_name(work->file);
    bool is_export = work->action == FILE_EXPORT;
    if (is_export && self->model && !exports_layers(work))
        return g_strdup_printf(
            _("%s was not written. The name of a file of layers ends in .cli, .ovf or .svg."), name);
    if (is_export && !self->model && !self->finished)
        return g_strdup(present_part(self) ? _("Nothing was exported: there is no result for these settings.")
                                           : _("Nothing was exported: no part is open."));
    if ((is_export || self->source_is_mesh) && files_same(work->file, self->source))
        return g_strdup_printf(
            _("%s is the file that the part came from, so it was not replaced. Choose another name."), name);
    if (is_export && files_same(work->file, self->project))
        return g_strdup_printf(_("%s is this project, so it was not replaced. Choose another name."), name);
    return NULL;
}

/* Takes over the work. */
static void start_file_task(EspalierDocument *self, FileWork *work) {
    static const TaskKind file_kind = {run_file_task, finish_file_task, file_work_free,
                                       .show_fraction = show_read_fraction};
    static const TaskKind layers_kind = {run_file_task, finish_file_task, file_work_free,
                                         .show_fraction = show_layers_fraction};
    g_autofree char *reason = work->action == FILE_OPEN ? NULL : reason_not_to_write(self, work);
    if (reason) {
        file_work_free(work);
        espalier_document_fail(self, reason);
        return;
    }
    if (work->action == FILE_EXPORT) {
        /* A change of the laser's settings or of the weights starts no run, so the result has the old ones.
         */
        g_autoptr(Job) result = self->finished ? job_copy(self->scene->job) : NULL;
        if (result)
            result->settings = settings_resolved(&self->present.settings);
        work->contents.request = request_with_result(&self->present, result);
        work->contents.model = layered_model_ref(self->model);
    }
    if (exports_layers(work)) {
        self->layers_fraction = 0;
        task_start(&self->layers_task, &layers_kind, work, self);
    } else {
        self->read_fraction = 0;
        self->file_action = work->action;
        task_start(&self->file_task, &file_kind, work, self);
    }
}

/* A save takes the work as it is now, and goes ahead of all but other saves: no job is worth the wait. */
static void queue_save(EspalierDocument *self, GFile *file, bool is_quiet) {
    FileWork work = {.action = FILE_SAVE,
                     .file = g_object_ref(file),
                     .source = g_object_ref(self->source),
                     .is_quiet = is_quiet,
                     .target = {.output = OUTPUT_PROJECT},
                     .contents.request =
                         request_with_result(&self->present, espalier_document_get_result(self))};
    int place = 0;
    for (GList *link = self->file_queue.head; link && ((FileWork *)link->data)->action == FILE_SAVE;
         link = link->next)
        place++;
    g_queue_push_nth(&self->file_queue, g_memdup2(&work, sizeof work), place);
    self->result_is_unsaved = false;
}

static bool next_can_start(EspalierDocument *self) {
    const FileWork *next = g_queue_peek_head(&self->file_queue);
    if (!next || self->file_task)
        return false;
    return next->action != FILE_EXPORT || !(is_running(self) || (exports_layers(next) && self->layers_task));
}

static void start_file_tasks(EspalierDocument *self) {
    if (self->result_is_unsaved && self->finished && !self->file_task &&
        espalier_document_matches(self, &self->saved))
        queue_save(self, self->project, true);
    while (next_can_start(self))
        start_file_task(self, g_queue_pop_head(&self->file_queue));
    /* A file that another is about to replace is not worth reading. */
    if (is_reading(self) && next_is(self, FILE_OPEN))
        task_cancel(self->file_task);
}

static void queue_file(EspalierDocument *self, FileWork work) {
    g_object_ref(work.file);
    g_queue_push_tail(&self->file_queue, g_memdup2(&work, sizeof work));
    start_file_tasks(self);
    emit_changed(self);
}

void espalier_document_open(EspalierDocument *self, GFile *file) {
    queue_file(self, (FileWork){.action = FILE_OPEN, .file = file});
}

void espalier_document_recover(EspalierDocument *self, GFile *copy, GFile *original) {
    queue_file(self, (FileWork){.action = FILE_OPEN, .file = copy, .original = g_object_ref(original)});
}

void espalier_document_export(EspalierDocument *self, GFile *file, Target target) {
    g_assert(target.output != OUTPUT_PROJECT);
    queue_file(self, (FileWork){.action = FILE_EXPORT, .file = file, .target = target});
}

void espalier_document_save(EspalierDocument *self, GFile *file) {
    g_return_if_fail(present_part(self));
    queue_save(self, file, false);
    start_file_tasks(self);
    emit_changed(self);
}

static GList *first_waiting_layers(const EspalierDocument *self) {
    GList *link = self->file_queue.head;
    while (link && !exports_layers(link->data))
        link = link->next;
    return link;
}

void espalier_document_cancel_layers(EspalierDocument *self) {
    for (GList *link; (link = first_waiting_layers(self));) {
        file_work_free(link->data);
        g_queue_delete_link(&self->file_queue, link);
    }
    task_cancel(self->layers_task);
    start_file_tasks(self);
    emit_changed(self);
}

/* The object and its state. */

void espalier_document_stop(EspalierDocument *self) {
    if (is_reading(self)) {
        task_cancel(self->file_task);
    } else if (is_running(self)) {
        self->pacing = PACING_STOPPED;
        task_stop(self->run);
        emit_changed(self);
    }
}

void espalier_document_close(EspalierDocument *self) {
    end_runs(self);
    task_end(&self->file_task);
    task_detach(&self->layers_task);
    g_queue_clear_full(&self->file_queue, file_work_free);
    self->result_is_unsaved = false;
}

static void finalize(GObject *object) {
    EspalierDocument *self = ESPALIER_DOCUMENT(object);
    espalier_document_close(self);
    scene_unref(self->scene);
    forget_history(self);
    forget_steps(self);
    g_free(self->refusal);
    layered_model_unref(self->model);
    job_request_clear(&self->present);
    job_request_clear(&self->saved);
    g_clear_object(&self->project);
    g_clear_object(&self->source);
    G_OBJECT_CLASS(espalier_document_parent_class)->finalize(object);
}

static void espalier_document_class_init(EspalierDocumentClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GType type = G_TYPE_FROM_CLASS(class);
    const char *const plain[] = {"changed", "settings-changed", "edits-changed", "opened",
                                 "layers-progressed"};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
        g_signal_new(plain[i], type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("exported", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_STRING,
                 G_TYPE_UINT);
    const struct {
        const char *name;
        GType argument;
    } unary[] = {{"read", G_TYPE_FILE},
                 {"saved", G_TYPE_FILE},
                 {"preset-loaded", G_TYPE_STRING},
                 {"failed", G_TYPE_STRING},
                 {"remarked", G_TYPE_STRING}};
    for (size_t i = 0; i < G_N_ELEMENTS(unary); i++)
        g_signal_new(unary[i].name, type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                     unary[i].argument);
}

static void espalier_document_init(EspalierDocument *self) {
    self->present.settings = self->baseline = settings_defaults();
}

EspalierDocument *espalier_document_new(void) {
    return g_object_new(ESPALIER_TYPE_DOCUMENT, NULL);
}

Status espalier_document_get_status(EspalierDocument *self) {
    bool writes_layers = self->layers_task && !task_cancelled(self->layers_task);
    Status status = {.paced = self->pacing == PACING_PAUSES,
                     .export_waits = next_is(self, FILE_EXPORT),
                     .exports_layers = writes_layers || first_waiting_layers(self),
                     .layers_fraction = writes_layers ? self->layers_fraction : 0,
                     .saving = self->result_is_unsaved || next_is(self, FILE_SAVE) ||
                               (self->file_task && self->file_action == FILE_SAVE),
                     .can_undo = self->undo_steps.length > 0,
                     .can_redo = self->redo_steps.length > 0,
                     .modified = present_part(self) && !espalier_document_matches(self, &self->saved)};
    if (is_reading(self)) {
        status.state = STATE_READING;
        status.stage = STAGE_READ;
        status.fraction = self->read_fraction;
    } else if (is_running(self)) {
        status.state = STATE_RUNNING;
        status.stage = self->stage;
        status.fraction = self->stage_fraction;
        status.generation = self->generation;
        status.stopping = self->pacing == PACING_STOPPED;
    } else if (present_part(self)) {
        status.state = self->finished ? STATE_DONE : STATE_REFUSED;
        status.stage = STAGE_DONE;
        status.refusal = self->refusal;
    } else if (self->model) {
        status.state = STATE_LAYERED_MODEL;
    }
    return status;
}

char *espalier_document_get_name(EspalierDocument *self) {
    if (self->project)
        return files_display_name(self->project);
    g_assert(self->model || present_part(self));
    return self->model ? files_display_name(self->source) : g_strdup(present_part(self)->name);
}

bool espalier_document_is_bare_part(EspalierDocument *self) {
    const Edits *edits = job_request_target(&self->present).edits;
    return self->source_is_mesh && !self->project && edits_same_surface(edits, NULL) &&
           !edits_change_contacts(edits);
}

const Settings *espalier_document_get_settings(EspalierDocument *self) {
    return &self->present.settings;
}

const Settings *espalier_document_get_baseline(EspalierDocument *self) {
    return &self->baseline;
}

Edits *espalier_document_get_edits(EspalierDocument *self) {
    return job_request_target(&self->present).edits;
}

JobRequest espalier_document_get_request(EspalierDocument *self) {
    JobRequest request = self->present;
    if (!request.earlier && self->scene)
        request.earlier = self->scene->job;
    return request;
}

const Part *espalier_document_get_part(EspalierDocument *self) {
    return present_part(self);
}

LayeredModel *espalier_document_get_model(EspalierDocument *self) {
    return self->model;
}

GFile *espalier_document_get_source(EspalierDocument *self) {
    return self->source;
}

GFile *espalier_document_get_project(EspalierDocument *self) {
    return self->project;
}

Scene *espalier_document_get_scene(EspalierDocument *self) {
    return self->replay ? self->replay : self->scene;
}

const Job *espalier_document_get_result(EspalierDocument *self) {
    return self->finished ? self->scene->job : NULL;
}
