/* Shader programs. */
#pragma once

#include "base/vec.h"
#include "render/palette.h"

#include <epoxy/gl.h>
#include <glib.h>

/* Links the compiled-in NAME.vert and NAME.frag, each preceded by common.glsl, for OpenGL 3.3 or OpenGL
 * ES 3.0. On failure it returns 0, and the error holds the driver's log. */
GLuint program_new(const char *name, GError **error);

/* These setters need the program to be in use. */
void program_set_float(GLuint program, const char *uniform, double value);
void program_set_int(GLuint program, const char *uniform, int value);
void program_set_vector(GLuint program, const char *uniform, Vec3 xyz, double w);
void program_set_colour(GLuint program, const char *uniform, Colour colour);
void program_set_colours(GLuint program, const char *uniform, const Colour *colours, int count);
