const int CROSS = 0, DIAMOND = 1; // as in renderer.c; any other shape is a triangle

uniform int shape;
uniform vec3 colour;

out vec4 pixel;

// Each kind of mark has its own shape and a rim, so that it can be recognized without its hue.
void main() {
    DISCARD_IF_CUT_AWAY;
    vec2 at = 2.0 * gl_PointCoord - 1.0;
    vec2 away = abs(at);
    float radius; // 1 on the outline
    float crossed = 0.0;
    vec3 rim = vec3(1.0);
    if (shape == CROSS) {
        radius = length(at);
        crossed = (1.0 - smoothstep(0.08, 0.22, abs(away.x - away.y))) * (1.0 - smoothstep(0.45, 0.55, radius));
    } else if (shape == DIAMOND) {
        radius = away.x + away.y;
    } else {
        radius = max(0.866 * away.x - 0.5 * (at.y - 0.2), at.y - 0.2) / 0.6;
        rim = vec3(0.15);
    }
    float on_rim = max(crossed, smoothstep(0.68, 0.82, radius));
    pixel = vec4(mix(colour, rim, on_rim), 1.0 - smoothstep(0.9, 1.0, radius));
}
