uniform vec4 extent;
uniform vec4 shift; // from the picture's coordinates to the plate's
uniform vec3 plate;
uniform vec3 grid;
uniform float from_above; // 1 or 0; from below, only faint lines are drawn, so that the part shows

in vec2 plan_mm;
out vec4 pixel;

// Grid lines that are one point wide. They fade out before they crowd into a moire pattern.
float lines(float pitch_mm) {
    vec2 cells = (plan_mm + shift.xy) / pitch_mm;
    vec2 cells_per_point = px_per_pt * fwidth(cells);
    vec2 points_away = abs(fract(cells + 0.5) - 0.5) / cells_per_point;
    vec2 cover = (1.0 - min(points_away, 1.0)) * (1.0 - smoothstep(0.15, 0.6, cells_per_point));
    return max(cover.x, cover.y);
}

void main() {
    float line = max(0.16 * lines(1.0), max(0.45 * lines(10.0), 0.55 * lines(100.0)));
    vec2 inside_pt = min(plan_mm - extent.xy, extent.zw - plan_mm) / (px_per_pt * fwidth(plan_mm));
    line = max(line, 0.6 * (1.0 - smoothstep(1.0, 2.0, min(inside_pt.x, inside_pt.y))));
    pixel = mix(vec4(grid, 0.03 + 0.6 * line), vec4(mix(plate, grid, line), 0.85), from_above);
}
