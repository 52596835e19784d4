layout(location = 0) in vec3 position;
layout(location = 1) in vec4 normal_and_tint;

const int ON_RAMP = 0, NUMBER_COLUMNS = 2; // the values of `tints`, as in renderer.c
const int NO_SUPPORT = 2;                  // PAINT_NO_SUPPORT
const float SLACK = 3.0; // in tints, so that what the verifier tolerates is not shown as over the limit

uniform int tints;
uniform vec3 paints[5];
uniform vec3 columns[12];
uniform bool without_plain;
uniform bool without_tinted;
uniform float opacity;

out vec3 normal;
centroid out vec4 colour;
centroid out vec4 striped; // where w is positive, this colour is drawn with stripes instead

void main() {
    float tint = normal_and_tint.w;
    colour = vec4(plain, opacity);
    striped = vec4(over_limit, -1.0);
    if (tint < 0.0) {
        colour = vec4(paints[int(-tint)], sqrt(opacity));
        striped = vec4(colour.rgb, int(-tint) == NO_SUPPORT ? 1.0 : -1.0);
    } else if (tints == NUMBER_COLUMNS) {
        colour.rgb = columns[int(tint)];
    } else if (tint > 0.0 && tints == ON_RAMP) {
        colour = vec4(on_ramp(tint), min(1.4 * opacity, 1.0));
        striped.w = tint - LAST_TINT - SLACK;
    }
    normal = mat3(view) * normal_and_tint.xyz;
    gl_Position = placed(position);
    if (tint > 0.0 ? without_tinted : without_plain)
        gl_Position = vec4(0.0, 0.0, 2.0, 1.0); // beyond the far plane, so the face is dropped
}
