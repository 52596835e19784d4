// What all shaders share. renderer.c puts it before each one, after the version line.

uniform mat4 view;
uniform mat4 projection;
uniform float px_per_pt;

#ifdef VERTEX_SHADER

uniform vec4 eye;     // the eye's position, or with w = 0 the direction to an orthographic eye
uniform vec4 section; // a plane; what lies on its negative side is cut away
uniform vec3 plain;
uniform vec3 ramp[3];
uniform vec3 over_limit;

const float LAST_TINT = 101.0; // TINT_LAST in surface.h

#ifdef GL_ES
out float kept;
#endif

// Projects a point, and passes on its distance from the section's plane for clipping.
vec4 placed(vec3 position) {
#ifdef GL_ES
    kept = dot(section, vec4(position, 1.0));
#else
    gl_ClipDistance[0] = dot(section, vec4(position, 1.0));
#endif
    return projection * (view * vec4(position, 1.0));
}

vec3 toward_eye(vec3 position) {
    return normalize(eye.xyz - eye.w * position);
}

// The corners of the unit square, in the order of a triangle strip.
vec2 quad_corner(int index) {
    return vec2(index & 1, index >> 1);
}

vec3 on_ramp(float tint) {
    float along = 2.0 * min((tint - 1.0) / (LAST_TINT - 1.0), 1.0);
    return along < 1.0 ? mix(ramp[0], ramp[1], along) : mix(ramp[1], ramp[2], along - 1.0);
}

#else

// OpenGL ES 3.0 has no clip distances, so there the fragment shader does the clipping.
#ifdef GL_ES
in float kept;
#define DISCARD_IF_CUT_AWAY if (kept < 0.0) discard
#else
#define DISCARD_IF_CUT_AWAY
#endif

const float LEAST_POW_BASE = 1e-4; // keeps pow() away from 0

// The lamps move with the camera, so the underside is as well lit as the top.
vec3 lit(vec3 colour, vec3 view_normal) {
    vec3 normal = normalize(view_normal);
    float key = max(dot(normal, vec3(-0.48, 0.42, 0.77)), 0.0);
    float fill = max(dot(normal, vec3(0.52, -0.72, 0.46)), 0.0);
    float gloss = pow(max(dot(normal, vec3(-0.26, 0.22, 0.94)), LEAST_POW_BASE), 40.0);
    return colour * (0.46 + 0.54 * key + 0.46 * fill) + 0.08 * gloss;
}

// Diagonal stripes on the screen: 1 on a stripe, and 0 between two.
float stripes() {
    return step(0.7, fract((gl_FragCoord.x - gl_FragCoord.y) / (7.0 * px_per_pt) + 0.05));
}

#endif
