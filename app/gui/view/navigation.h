/* Moves the camera by pointer, touch and keys, and hands the primary button to an editing tool if there is
 * one. */
#pragma once

#include "render/pick.h"

#include <adwaita.h>

typedef struct {
    double x_pt, y_pt;
    GdkModifierType held;
} Pointer;

/* An editing tool takes over the primary button. The other buttons and the wheel still move the camera. */
typedef struct {
    /* Return true to take the press, and with it the drag and the release. Return false to let the drag
     * orbit. */
    bool (*press)(Pointer pointer, void *data);
    /* Either may be NULL. */
    void (*drag)(Pointer pointer, void *data);
    void (*release)(Pointer pointer, void *data);
    void *data;
    bool takes_contacts; /* the tool edits contacts, so the one under the pointer gets a ring */
    bool has_handles;    /* the tool moves and turns the part; see handles.h */
} ViewTool;

/* Finds the point of the scene that is drawn at a position in the area. Returns false over the backdrop. */
typedef bool (*PointFinder)(void *area, double x_pt, double y_pt, Vec3 *point);

typedef enum {
    DRAG_NONE,
    DRAG_UNDECIDED, /* it may yet be a click */
    DRAG_ORBITS,
    DRAG_PANS,
    DRAG_FOR_TOOL,
} Drag;

typedef struct {
    GtkGLArea *area;
    PointFinder find_point;
    Camera camera;
    bool fitted; /* the camera has not moved since it was fitted, so it is fitted again when sizes change */
    ViewTool tool;

    Drag drag;
    Vec3 pivot;
    Pointer pressed, pointer;
    double dragged_x, dragged_y; /* how much of the drag has been applied, in points */
    double pinched;              /* how much of the pinch has been applied, as a scale */
    guint settle_source;         /* the timeout that asks for a frame in full detail */

    AdwAnimation *glide; /* the smooth move from one camera to another */
    Camera glide_from, glide_to;
} Navigation;

/* The navigation must live as long as the area. It queues the area's renders, and emits its signals "moved",
 * "changed" and "clicked". */
void navigation_attach(Navigation *self, GtkGLArea *area, PointFinder find_point);
void navigation_clear(Navigation *self);

/* Both keep the picture fitted if it is. The second also fits it, from that side. */
void navigation_set_subject(Navigation *self, Box subject);
void navigation_set_new_subject(Navigation *self, Box subject, Viewpoint viewpoint);

/* Keeps the picture as it is while the coordinates of everything in it change by this much. */
void navigation_shift(Navigation *self, Vec3 shift);
void navigation_set_aspect(Navigation *self, double aspect);
void navigation_set_orthographic(Navigation *self, bool orthographic);
void navigation_set_tool(Navigation *self, const ViewTool *tool);

/* These move the camera smoothly, unless animations are off. */
void navigation_fit(Navigation *self);
void navigation_look_from(Navigation *self, Viewpoint viewpoint);
void navigation_go_to(Navigation *self, const Camera *camera);

/* Asks for a frame in low detail now, and for a full one once such calls have stopped. */
void navigation_draw_quickly(Navigation *self);
bool navigation_is_moving(const Navigation *self);

/* Convert from the area's points to a ray or to the camera's screen coordinates, and from the plate to the
 * area's points. navigation_locate returns false for a position behind the eye. */
Ray navigation_ray(const Navigation *self, double x_pt, double y_pt);
Vec3 navigation_to_screen(const Navigation *self, double x_pt, double y_pt);
bool navigation_locate(const Navigation *self, Vec3 at, double *x_pt, double *y_pt);
