/* The document, in five sections: the replay, runs, changes and undo, files, and the object.
 *
 * Every change makes a new BuildRequest and passes it to `adopt`, which starts a run and emits the signals.
 * Undo keeps the earlier requests, which is cheap since they share their parts and edits. */
#include "gui/document.h"

#include "gui/document/additions.h"
#include "gui/document/drafting.h"
#include "gui/document/history.h"
#include "gui/document/wording.h"
#include "io/preset.h"
#include "model/build_changes.h"
#include "pipeline/draft.h"

#include <glib/gi18n.h>

#define MOST_UNDO_STEPS 200

typedef enum {
    GESTURE_NONE,
    GESTURE_BEGUN,
    GESTURE_UNDER_WAY, /* its first change has made an undo step, which the later ones share */
} Gesture;

typedef enum {
    FILE_OPEN,
    FILE_ADD,
    FILE_RELOAD,
    FILE_TAKE_PLATE, /* the last of those that read */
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
    ReadOptions options;
    Target target;
    FileContents contents; /* what was read, or what is to be written */
    GError *error;
} FileWork;

struct _EspalierDocument {
    GObject parent_instance;

    /* All that undo restores. Its `earlier` jobs, if any, are known to fit, so no search need run. */
    BuildRequest present;
    bool settings_are_of_part;
    Settings shown_settings;       /* the build's, or the selected part's */
    LayeredModel *model;           /* open in place of a part, or NULL */
    GQueue undo_steps, redo_steps; /* of BuildRequest, nearest first */
    Gesture gesture;
    Settings baseline;

    Task *run;
    bool run_wanted; /* a run starts as soon as the one before has ended */
    guint start_source;
    bool from_scratch, animated;
    Pacing pacing;
    size_t running_part;
    Stage stage;
    double stage_fraction;
    unsigned generation;
    Scenes scenes;              /* one for each part */
    Surroundings *surroundings; /* made when asked for, and dropped by every change */
    BuildResult *result;        /* of the last run that ended, for later ones to build on */
    bool finished;              /* that is the result of the present request, and the scenes show it */
    char *refusal;
    SavedFate saved_fate; /* as last announced */

    Task *drafting;    /* while a slider is dragged, a draft comes before each run */
    bool draft_wanted; /* the settings have changed since the latest draft began */
    Scene *draft;      /* shown in place of the selected part's scene, until that has trees of its own */

    History history;
    Scene *replay; /* shown in place of the selected part's scene */
    size_t replay_position;

    GFile *source, *project;
    bool source_is_mesh;
    BuildRequest saved;     /* as last opened or saved, without a result */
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
    g_clear_pointer(&self->surroundings, surroundings_unref);
    g_signal_emit_by_name(self, "changed");
}

/* All NULL if the build is empty. */
static BuildPart selected_in(const BuildRequest *request) {
    return request->build.count ? request->build.parts[request->selected] : (BuildPart){0};
}

static Part *present_part(const EspalierDocument *self) {
    return selected_in(&self->present).part;
}

static Scene *selected_scene(const EspalierDocument *self) {
    return self->scenes.count ? self->scenes.items[self->present.selected] : NULL;
}

void espalier_document_fail(EspalierDocument *self, const char *message) {
    g_signal_emit_by_name(self, "failed", message);
}

void espalier_document_remark(EspalierDocument *self, const char *message) {
    g_signal_emit_by_name(self, "remarked", message);
}

/* The replay of the searches. */

static void forget_history(EspalierDocument *self) {
    history_clear(&self->history);
    g_clear_pointer(&self->replay, scene_unref);
}

RunHistory espalier_document_get_history(EspalierDocument *self) {
    return history_now(&self->history);
}

RunHistory espalier_document_get_earlier_history(EspalierDocument *self) {
    return history_earlier(&self->history);
}

Replay espalier_document_get_replay(EspalierDocument *self) {
    size_t count = self->finished ? history_count_frames(&self->history) : 0;
    if (!self->replay || self->replay_position >= count)
        return (Replay){.count = count, .position = count};
    return (Replay){count, self->replay_position, history_moment(&self->history, self->replay_position)};
}

void espalier_document_seek(EspalierDocument *self, size_t position) {
    Replay replay = espalier_document_get_replay(self);
    if (MIN(position, replay.count) == replay.position)
        return;
    scene_unref(self->replay);
    self->replay =
        position < replay.count ? history_scene(&self->history, position, selected_scene(self)) : NULL;
    self->replay_position = position;
    emit_changed(self);
}

/* Runs. There is one run at a time. A change cancels it, and the next starts once it has wound down, so that
 * a dragged slider never piles up threads. */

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

static void show_scenes(EspalierDocument *self, const Scenes *scenes) {
    scenes_clear(&self->scenes);
    self->scenes = scenes_copy(scenes);
    if (selected_scene(self))
        announce_saved_fate(self, selected_scene(self)->job->saved_fate);
}

static void on_snapshot(void *owner, const Snapshot *snapshot) {
    EspalierDocument *self = owner;
    history_follow_run(&self->history, snapshot, self->present.selected);
    self->running_part = snapshot->part_index;
    self->stage = snapshot->stage;
    self->stage_fraction = snapshot->fraction;
    self->generation = snapshot->generation;
    show_scenes(self, &snapshot->scenes);
    if (selected_scene(self) && selected_scene(self)->job->generated && snapshot->stage > STAGE_REFINE)
        g_clear_pointer(&self->draft, scene_unref);
    emit_changed(self);
}

static void refuse_job(EspalierDocument *self, const GError *error) {
    /* The supports on screen belong to other settings, or are only a preview. */
    for (size_t i = 0; i < self->scenes.count; i++)
        if (self->scenes.items[i])
            scenes_set(&self->scenes, i, scene_without_supports(self->scenes.items[i]));
    history_follow_job(&self->history, NULL);
    g_free(self->refusal);
    self->refusal = wording_with_labels(error->message);
    espalier_document_fail(self, self->refusal);
}

static void take_result(EspalierDocument *self, const Snapshot *last) {
    build_result_unref(self->result);
    self->result = build_result_ref(last->result);
    build_clear(&self->present.build);
    self->present.build = build_copy(&self->result->build);
    self->present.arranges = false;
    self->finished = true;
    show_scenes(self, &last->scenes);
}

static void on_run_ended(void *owner, const Snapshot *last, const GError *error, bool cancelled) {
    EspalierDocument *self = owner;
    history_follow_run(&self->history, cancelled ? &(Snapshot){0} : last, self->present.selected);
    if (cancelled) {
        schedule_start(self);
    } else {
        jobs_clear(&self->present.earlier);
        g_clear_pointer(&self->draft, scene_unref);
        if (error)
            refuse_job(self, error);
        else
            take_result(self, last);
        start_file_tasks(self);
    }
    emit_changed(self);
}

/* A copy of the request with no earlier jobs. */
static BuildRequest bare_copy(const BuildRequest *request) {
    BuildRequest borrowed = *request;
    borrowed.earlier = (Jobs){0};
    return build_request_copy(&borrowed);
}

/* A copy of the present request with all that a run could build on. */
static BuildRequest request_with_earlier(const EspalierDocument *self) {
    BuildRequest request = build_request_copy(&self->present);
    for (size_t i = 0; i < self->scenes.count; i++)
        jobs_add(&request.earlier, self->scenes.items[i] ? self->scenes.items[i]->job : NULL);
    if (self->result && self->present.build.plate_is_fixed)
        build_result_offer(self->result, &request.earlier);
    return request;
}

static void on_drafted(void *owner, Scene *draft) {
    EspalierDocument *self = owner;
    if (draft) {
        scene_unref(self->draft);
        self->draft = scene_ref(draft);
    }
    schedule_start(self);
    emit_changed(self);
}

/* A later change of a setting does not cancel a draft, or none would ever end while a slider keeps moving. */
static void start_draft(EspalierDocument *self) {
    g_auto(BuildRequest) request = request_with_earlier(self);
    jobs_add(&request.earlier, self->draft ? self->draft->job : NULL);
    g_auto(JobRequest) alone = build_request_for_part(&request, request.selected);
    drafting_start(&self->drafting, &alone, self->draft ? self->draft : selected_scene(self), on_drafted,
                   self);
    self->draft_wanted = false;
}

static void drop_draft(EspalierDocument *self) {
    self->draft_wanted = false;
    task_cancel(self->drafting);
    g_clear_pointer(&self->draft, scene_unref);
}

/* Whichever of the run before and the draft ends last comes here again. */
static gboolean start_run(void *data) {
    EspalierDocument *self = data;
    self->start_source = 0;
    if (self->draft_wanted && !self->drafting)
        start_draft(self);
    if (self->drafting || self->run || !self->run_wanted)
        return G_SOURCE_REMOVE;
    g_auto(BuildRequest) request =
        self->from_scratch ? bare_copy(&self->present) : request_with_earlier(self);
    run_start(&self->run, &request, &self->scenes, self->pacing, (RunListener){on_snapshot, on_run_ended},
              self);
    self->run_wanted = false;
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
    self->running_part = self->present.selected;
    self->stage = STAGE_PLACE;
    self->stage_fraction = 0;
    self->generation = 0;
    task_cancel(self->run);
    schedule_start(self);
    emit_changed(self);
}

static void end_runs(EspalierDocument *self) {
    self->run_wanted = false;
    g_clear_handle_id(&self->start_source, g_source_remove);
    drop_draft(self);
    task_end(&self->drafting);
    task_end(&self->run);
}

void espalier_document_run_again(EspalierDocument *self) {
    g_return_if_fail(present_part(self));
    bool is_whole = self->finished;
    for (size_t i = 0; is_whole && i < self->result->build.count; i++) {
        const Job *job = self->result->jobs[i];
        is_whole =
            (job->simulation || !job->settings.simulate) && (job->stopped_in == STAGE_DONE || job->restored);
    }
    restart(self, PACING_PAUSES, is_whole);
}

void espalier_document_set_animated(EspalierDocument *self, bool animated) {
    self->animated = animated;
}

/* Changes and undo. */

static bool same_edits(const Edits *a, const Edits *b) {
    return edits_same_surface(a, b) && edits_same_contacts(a, b);
}

bool espalier_document_matches(EspalierDocument *self, const BuildRequest *request) {
    return build_equal(&self->present.build, &request->build) &&
           settings_equal(&self->present.settings, &request->settings);
}

static void step_free(void *step) {
    build_request_clear(step);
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
    BuildRequest *nearest = g_queue_peek_head(steps);
    if (nearest)
        jobs_clear(&nearest->earlier);
    BuildRequest step = build_request_copy(&self->present);
    if (self->finished)
        build_result_offer(self->result, &step.earlier);
    g_queue_push_head(steps, g_memdup2(&step, sizeof step));
    if (steps->length > MOST_UNDO_STEPS)
        step_free(g_queue_pop_tail(steps));
}

/* The scene that a part had in the build before: its own, or else that of a copy. */
static Scene *scene_before(const Build *before, const Scenes *scenes, const BuildPart *part) {
    Scene *of_copy = NULL;
    for (size_t i = 0; i < before->count; i++) {
        const BuildPart *old = &before->parts[i];
        if (old->part == part->part && g_str_equal(build_part_name(old), build_part_name(part)))
            return scenes->items[i];
        of_copy = old->part == part->part && old->edits == part->edits ? scenes->items[i] : of_copy;
    }
    return of_copy;
}

static void carry_scenes_over(EspalierDocument *self, const Build *before) {
    g_auto(Scenes) old = self->scenes;
    self->scenes = scenes_new(self->present.build.count);
    for (size_t i = 0; i < self->scenes.count; i++)
        self->scenes.items[i] = scene_ref(scene_before(before, &old, &self->present.build.parts[i]));
}

static bool needs_run(const BuildRequest *before, const BuildRequest *next) {
    return next->arranges != before->arranges || !build_equal(&before->build, &next->build) ||
           before->settings.build_height_mm != next->settings.build_height_mm ||
           settings_first_change(&before->settings, &next->settings) != STAGE_DONE;
}

/* Returns whether the settings on show have changed. */
static bool update_shown_settings(EspalierDocument *self) {
    Settings before = self->shown_settings;
    BuildPart part = selected_in(&self->present);
    self->settings_are_of_part &= self->present.build.count > 1 || part.overrides;
    self->shown_settings = self->settings_are_of_part ? build_part_settings(&part, &self->present.settings)
                                                      : self->present.settings;
    return !settings_equal(&before, &self->shown_settings);
}

/* Takes over the request as the present one, reruns what it affects, and emits the signals. `is_new` says
 * that it has nothing to do with the one before. */
static void adopt(EspalierDocument *self, BuildRequest next, bool is_new) {
    g_auto(BuildRequest) before = self->present;
    self->present = next;
    BuildPart was = selected_in(&before), now = selected_in(&next);
    bool part_differs = was.part != now.part;
    bool edits_differ = part_differs || !same_edits(was.edits, now.edits);
    Settings shown_before = self->shown_settings;
    bool settings_differ = update_shown_settings(self) || !settings_equal(&before.settings, &next.settings);
    carry_scenes_over(self, &before.build);
    if (is_new)
        g_clear_pointer(&self->result, build_result_unref);
    if (part_differs || before.selected != next.selected) {
        forget_history(self);
        history_follow_job(&self->history, selected_scene(self) ? selected_scene(self)->job : NULL);
        drop_draft(self);
    }
    if (now.part && needs_run(&before, &next)) {
        self->draft_wanted = !edits_differ && self->gesture == GESTURE_UNDER_WAY &&
                             draft_is_of_use(&shown_before, &self->shown_settings);
        if (!self->draft_wanted)
            drop_draft(self);
        restart(self, is_new ? PACING_PAUSES : PACING_NONE, false);
    } else {
        emit_changed(self);
    }
    if (settings_differ)
        g_signal_emit_by_name(self, "settings-changed");
    if (edits_differ)
        g_signal_emit_by_name(self, "edits-changed");
    if (part_differs && now.part)
        g_signal_emit_by_name(self, "selected");
    if (is_new && now.part)
        g_signal_emit_by_name(self, "opened");
}

/* A lone part in another unit is as good as a new one. */
static bool changes_unit(const BuildRequest *before, const BuildRequest *next) {
    return before->build.count == 1 && next->build.count == 1 &&
           before->build.parts->part->unit != next->build.parts->part->unit;
}

/* Makes an undo step and adopts a copy of the request, unless it changes nothing. */
static void change_to(EspalierDocument *self, const BuildRequest *next) {
    if (espalier_document_matches(self, next) && next->arranges == self->present.arranges)
        return;
    if (self->gesture != GESTURE_UNDER_WAY)
        push_present(self, &self->undo_steps);
    if (self->gesture == GESTURE_BEGUN)
        self->gesture = GESTURE_UNDER_WAY;
    g_queue_clear_full(&self->redo_steps, step_free);
    adopt(self, bare_copy(next), changes_unit(&self->present, next));
}

void espalier_document_set_build(EspalierDocument *self, const Build *build, size_t selected) {
    g_return_if_fail(selected < build->count);
    change_to(self, &(BuildRequest){*build, self->present.settings, .selected = selected});
}

BuildRequest espalier_document_copy_state(EspalierDocument *self) {
    BuildRequest state = bare_copy(&self->present);
    if (self->finished)
        build_result_offer(self->result, &state.earlier);
    return state;
}

void espalier_document_return_to(EspalierDocument *self, const BuildRequest *state) {
    if (espalier_document_matches(self, state))
        return;
    push_present(self, &self->undo_steps);
    g_queue_clear_full(&self->redo_steps, step_free);
    adopt(self, build_request_copy(state), changes_unit(&self->present, state));
}

void espalier_document_arrange(EspalierDocument *self) {
    g_return_if_fail(present_part(self));
    BuildRequest next = self->present;
    next.arranges = true;
    change_to(self, &next);
}

void espalier_document_select(EspalierDocument *self, size_t index) {
    g_return_if_fail(index < self->present.build.count);
    if (index == self->present.selected)
        return;
    BuildRequest next = build_request_copy(&self->present);
    next.selected = index;
    adopt(self, next, false);
}

void espalier_document_set_scope(EspalierDocument *self, bool of_part) {
    self->settings_are_of_part = of_part;
    update_shown_settings(self);
    g_signal_emit_by_name(self, "settings-changed");
}

/* What only the whole build can have still goes to the build. */
static void set_part_settings(EspalierDocument *self, const Settings *own) {
    g_auto(BuildRequest) next = bare_copy(&self->present);
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++)
        if (!setting_is_of_part(info))
            settings_set(&next.settings, info, settings_get(own, info), NULL);
    g_autofree char *overrides = settings_overrides(&next.settings, own);
    build_set_text(&next.build.parts[next.selected].overrides, overrides);
    change_to(self, &next);
}

void espalier_document_set_settings(EspalierDocument *self, const Settings *settings) {
    BuildRequest next = self->present;
    next.settings = *settings;
    if (self->settings_are_of_part)
        set_part_settings(self, settings);
    else
        change_to(self, &next);
}

void espalier_document_change_part_settings(EspalierDocument *self, const char *changes) {
    BuildPart part = selected_in(&self->present);
    Settings settings = build_part_settings(&part, &self->present.settings);
    g_autoptr(GError) error = NULL;
    if (!settings_apply_changes(changes, &settings, &error))
        espalier_document_fail(self, error->message);
    else if (self->present.build.count > 1 || part.overrides)
        set_part_settings(self, &settings);
    else
        espalier_document_set_settings(self, &settings);
}

void espalier_document_set_value(EspalierDocument *self, const SettingInfo *info, double value) {
    Settings settings = self->shown_settings;
    g_autoptr(GError) error = NULL;
    if (settings_set(&settings, info, value, &error))
        espalier_document_set_settings(self, &settings);
    else
        espalier_document_fail(self, error->message);
}

bool espalier_document_load_preset(EspalierDocument *self, const char *name_or_path) {
    Settings settings = self->shown_settings;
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
    g_auto(BuildRequest) next = bare_copy(&self->present);
    BuildPart *part = &next.build.parts[next.selected];
    edits_unref(part->edits);
    part->edits = edits_ref(edits);
    change_to(self, &next);
}

void espalier_document_set_pose(EspalierDocument *self, const Pose *pose) {
    g_autoptr(Edits) edits = edits_with_pose(selected_in(&self->present).edits, pose);
    bool drops_contacts =
        edits_change_contacts(selected_in(&self->present).edits) && !edits_change_contacts(edits);
    espalier_document_set_edits(self, edits);
    if (drops_contacts)
        espalier_document_remark(self, _("The new pose has automatic contacts"));
}

void espalier_document_set_unit(EspalierDocument *self, Unit unit) {
    g_return_if_fail(present_part(self));
    if (unit == present_part(self)->unit)
        return;
    const Edits *before = selected_in(&self->present).edits;
    bool drops_saved = selected_scene(self) && selected_scene(self)->job->restored;
    bool drops_work = edits_stroke_count(before) > 0 || edits_change_contacts(before);
    g_auto(BuildRequest) next = bare_copy(&self->present);
    build_set_unit(&next.build, next.selected, unit);
    change_to(self, &next);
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
    g_autofree BuildRequest *next = g_queue_pop_head(from);
    if (!next)
        return;
    if (self->gesture == GESTURE_UNDER_WAY)
        self->gesture = GESTURE_BEGUN;
    push_present(self, to);
    adopt(self, *next, changes_unit(&self->present, next));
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
    return self->file_task && self->file_action <= FILE_TAKE_PLATE;
}

static bool next_is(const EspalierDocument *self, FileAction action) {
    return self->file_queue.head && ((const FileWork *)self->file_queue.head->data)->action == action;
}

static void mark_saved(EspalierDocument *self, const BuildRequest *request) {
    build_request_clear(&self->saved);
    self->saved = bare_copy(request);
}

static void finish_open(EspalierDocument *self, FileWork *work) {
    FileContents *contents = &work->contents;
    bool is_project = !contents->is_mesh && !contents->model;
    BuildRequest next = build_request_copy(&contents->request);
    if (!is_project)
        next.settings = self->present.settings;
    /* Recovered work is unsaved, and has no project until the user says where to save it. */
    GFile *source = work->original ? work->original : work->file;
    GFile *project = is_project && !work->original ? work->file : NULL;
    g_set_object(&self->source, source);
    g_set_object(&self->project, project);
    self->source_is_mesh = contents->is_mesh;
    self->result_is_unsaved = false;
    mark_saved(self, work->original ? &(BuildRequest){0} : &next);
    layered_model_unref(self->model);
    self->model = g_steal_pointer(&contents->model);
    if (self->model) {
        end_runs(self);
        self->finished = false;
    }
    forget_steps(self);
    self->settings_are_of_part = false;
    adopt(self, next, true);
    g_signal_emit_by_name(self, "read", work->file);
}

static void finish_add(EspalierDocument *self, const Build *read) {
    g_auto(Build) build = build_copy(&self->present.build);
    g_autoptr(GError) error = NULL;
    if (!additions_add(&build, read, &self->present.settings, &self->scenes, &error)) {
        espalier_document_fail(self, error->message);
        return;
    }
    espalier_document_set_build(self, &build, self->present.build.count);
}

static void finish_reload(EspalierDocument *self, const Build *read) {
    g_auto(Build) build = build_copy(&self->present.build);
    Reloaded outcome = build_reload(&build, read->parts->source, read);
    espalier_document_set_build(self, &build, self->present.selected);
    g_autofree char *lost = g_strdup_printf(
        ngettext("Reloaded, but %zu stroke or contact lay on a surface that is gone",
                 "Reloaded, but %zu strokes or contacts lay on surfaces that are gone", outcome.lost_edits),
        outcome.lost_edits);
    g_autofree char *missing = g_strdup_printf(
        ngettext("%zu part is no longer in its file under its name, so it stays as it was.",
                 "%zu parts are no longer in their file under their names, so they stay as they were.",
                 outcome.missing_parts),
        outcome.missing_parts);
    if (outcome.missing_parts > 0)
        espalier_document_fail(self, missing);
    else
        espalier_document_remark(self, outcome.lost_edits > 0 ? lost : _("Reloaded"));
}

/* Ends the reading of a file that changes the build instead of replacing it. */
static void finish_change(EspalierDocument *self, FileWork *work) {
    const Build *read = &work->contents.request.build;
    if (work->action == FILE_ADD && !present_part(self)) {
        finish_open(self, work);
    } else if (read->count == 0 || !present_part(self) ||
               (work->action != FILE_ADD && !work->contents.is_mesh)) {
        g_autofree char *name = files_display_name(work->file);
        g_autofree char *message =
            g_strdup_printf(_("%s holds no part that can be taken into this build."), name);
        espalier_document_fail(self, message);
    } else if (work->action == FILE_ADD) {
        finish_add(self, read);
    } else if (work->action == FILE_RELOAD) {
        finish_reload(self, read);
    } else {
        espalier_document_set_build(self, read, 0);
    }
}

static void finish_export(EspalierDocument *self, const FileWork *work) {
    const BuildResult *result = work->contents.result;
    bool has_supports = result && work->target.output != OUTPUT_PART && work->target.output != OUTPUT_HISTORY;
    g_autofree char *name = files_display_name(work->file);
    g_signal_emit_by_name(self, "exported", name,
                          has_supports ? (unsigned)build_result_count_faults(result) : 0);
}

static void finish_save(EspalierDocument *self, const FileWork *work) {
    /* Another file may have been opened while the save waited. */
    if (work->source == self->source) {
        g_set_object(&self->project, work->file);
        mark_saved(self, &work->contents.request);
        self->result_is_unsaved = !work->contents.result;
    }
    if (!work->is_quiet)
        g_signal_emit_by_name(self, "saved", work->file);
}

static void run_file_task(void *data, Control *control) {
    FileWork *work = data;
    if (work->action <= FILE_TAKE_PLATE)
        files_read(work->file, work->options, &work->contents, control, &work->error);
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
    } else if (work->action <= FILE_TAKE_PLATE) {
        finish_change(self, work);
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

static bool is_source_of_part(const EspalierDocument *self, GFile *file) {
    for (size_t i = 0; i < self->present.build.count; i++) {
        const char *path = self->present.build.parts[i].source;
        g_autoptr(GFile) source = path ? g_file_new_for_path(path) : NULL;
        if (files_same(file, source))
            return true;
    }
    return false;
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
    if (is_source_of_part(self, work->file) ||
        ((is_export || self->source_is_mesh) && files_same(work->file, self->source)))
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
    g_autofree char *reason = work->action <= FILE_TAKE_PLATE ? NULL : reason_not_to_write(self, work);
    if (reason) {
        file_work_free(work);
        espalier_document_fail(self, reason);
        return;
    }
    if (work->action == FILE_EXPORT) {
        /* A change of the laser's settings or of the weights starts no run, so the result has the old ones.
         */
        work->contents.result =
            self->finished ? build_result_with_settings(self->result, &self->present.settings) : NULL;
        work->contents.request = bare_copy(&self->present);
        work->contents.model = layered_model_ref(self->model);
    }
    unsigned plate_number = work->options.plate_number;
    work->options = read_options_of(&self->present.settings);
    work->options.plate_number = plate_number;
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
                     .contents = {bare_copy(&self->present),
                                  .result = build_result_ref(espalier_document_get_build_result(self))}};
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

void espalier_document_add(EspalierDocument *self, GFile *file) {
    queue_file(self, (FileWork){.action = FILE_ADD, .file = file});
}

static void queue_source(EspalierDocument *self, FileAction action, unsigned plate_number) {
    const char *source = selected_in(&self->present).source;
    g_return_if_fail(source);
    g_autoptr(GFile) file = g_file_new_for_path(source);
    queue_file(self, (FileWork){.action = action, .file = file, .options.plate_number = plate_number});
}

void espalier_document_reload(EspalierDocument *self) {
    g_return_if_fail(present_part(self));
    queue_source(self, FILE_RELOAD, present_part(self)->plate_number);
}

void espalier_document_take_plate(EspalierDocument *self, unsigned number) {
    queue_source(self, FILE_TAKE_PLATE, number);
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
    scenes_clear(&self->scenes);
    surroundings_unref(self->surroundings);
    build_result_unref(self->result);
    forget_history(self);
    forget_steps(self);
    g_free(self->refusal);
    layered_model_unref(self->model);
    build_request_clear(&self->present);
    build_request_clear(&self->saved);
    g_clear_object(&self->project);
    g_clear_object(&self->source);
    G_OBJECT_CLASS(espalier_document_parent_class)->finalize(object);
}

static void espalier_document_class_init(EspalierDocumentClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GType type = G_TYPE_FROM_CLASS(class);
    const char *const plain[] = {"changed", "settings-changed", "edits-changed",
                                 "opened",  "selected",         "layers-progressed"};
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
    self->present.settings = self->shown_settings = self->baseline = settings_defaults();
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
                     .settings_are_of_part = self->settings_are_of_part,
                     .can_undo = self->undo_steps.length > 0,
                     .can_redo = self->redo_steps.length > 0,
                     .modified = present_part(self) && !espalier_document_matches(self, &self->saved)};
    if (is_reading(self)) {
        status.state = STATE_READING;
        status.stage = STAGE_READ;
        status.fraction = self->read_fraction;
    } else if (is_running(self)) {
        status.state = STATE_RUNNING;
        status.part_index = self->running_part;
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
    return self->model ? files_display_name(self->source) : g_strdup(self->present.build.parts->part->name);
}

bool espalier_document_is_bare_part(EspalierDocument *self) {
    const Build *build = &self->present.build;
    const Edits *edits = selected_in(&self->present).edits;
    bool is_bare = build->plate_is_fixed ? build_equal(build, &self->saved.build)
                                         : edits_same_surface(edits, NULL) && !edits_change_contacts(edits);
    return self->source_is_mesh && !self->project && is_bare;
}

const Settings *espalier_document_get_settings(EspalierDocument *self) {
    return &self->shown_settings;
}

const Settings *espalier_document_get_baseline(EspalierDocument *self) {
    return &self->baseline;
}

Edits *espalier_document_get_edits(EspalierDocument *self) {
    return selected_in(&self->present).edits;
}

const BuildRequest *espalier_document_get_request(EspalierDocument *self) {
    return &self->present;
}

JobRequest espalier_document_make_study_request(EspalierDocument *self) {
    g_auto(BuildRequest) request = request_with_earlier(self);
    return build_request_for_part(&request, request.selected);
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
    Scene *stand_in = self->replay ? self->replay : self->draft;
    return stand_in ? stand_in : selected_scene(self);
}

Surroundings *espalier_document_get_surroundings(EspalierDocument *self) {
    if (!self->surroundings && selected_scene(self))
        self->surroundings = surroundings_new(&self->present.build, &self->present.settings, &self->scenes,
                                              self->present.selected);
    return self->surroundings;
}

const Scenes *espalier_document_get_scenes(EspalierDocument *self) {
    return &self->scenes;
}

BuildResult *espalier_document_get_build_result(EspalierDocument *self) {
    return self->finished ? self->result : NULL;
}

const Job *espalier_document_get_result(EspalierDocument *self) {
    return self->finished ? selected_scene(self)->job : NULL;
}
