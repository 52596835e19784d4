// Each instance is one Rod. An end is a point and a radius. renderer.c has the indices of the triangles.
layout(location = 0) in vec4 upper;
layout(location = 1) in vec4 lower;
layout(location = 2) in vec4 tints_and_domes;

const int SIDES = 6;
const float DOME_HEIGHT = 0.45; // in radii: enough to fill a joint

// Squared lengths below which a vector has no reliable direction.
const float LEAST_SPAN_MM2 = 1e-10;
const float LEAST_SINE_SQUARED = 1e-8;

uniform int measure;        // the index of the tint to colour by, or -1 for none
uniform float least_radius; // in screen units, in which the screen is 2 high

out vec3 normal;
flat out vec3 colour;
flat out float striped;

void main() {
    bool is_upper = gl_VertexID < SIDES || gl_VertexID == 2 * SIDES;
    vec4 end = is_upper ? upper : lower;
    vec3 span = upper.xyz - lower.xyz;
    vec3 along = dot(span, span) > LEAST_SPAN_MM2 ? normalize(span) : vec3(0.0, 0.0, 1.0);
    // Two corners lie on the outline, so a rod is drawn at its true width from every side.
    vec3 across = cross(toward_eye(lower.xyz), along);
    if (dot(across, across) < LEAST_SINE_SQUARED)
        across = cross(along, abs(along.x) < 0.9 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0));
    across = normalize(across);

    float turn = 6.2831853 * float(gl_VertexID % SIDES) / float(SIDES);
    vec3 outward = cos(turn) * across + sin(turn) * cross(along, across);
    float radius = max(end.w, least_radius * (projection * (view * vec4(end.xyz, 1.0))).w / projection[1][1]);
    if (gl_VertexID >= 2 * SIDES) {
        outward = is_upper ? along : -along;
        radius *= (int(tints_and_domes.w) & (is_upper ? 1 : 2)) != 0 ? DOME_HEIGHT : 0.0;
    }
    vec3 position = end.xyz + radius * outward;
    position.z = max(position.z, 0.0);

    float tint = measure < 0 ? 0.0 : tints_and_domes[max(measure, 0)];
    colour = tint > LAST_TINT ? over_limit : tint > 0.0 ? on_ramp(tint) : plain;
    striped = float(tint > LAST_TINT);
    normal = mat3(view) * outward;
    gl_Position = placed(position);
}
