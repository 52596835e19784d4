// Goes before every shader, after the version line.

uniform mat4 view;
uniform mat4 projection;

// The corners of the unit square, in the order of a triangle strip.
vec2 quad_corner(int index) {
    return vec2(index & 1, index >> 1);
}

// The lamps move with the camera, so the underside is as well lit as the top.
vec3 lit(vec3 colour, vec3 view_normal) {
    vec3 normal = normalize(view_normal);
    float key = max(dot(normal, vec3(-0.48, 0.42, 0.77)), 0.0);
    float fill = max(dot(normal, vec3(0.52, -0.72, 0.46)), 0.0);
    float gloss = pow(max(dot(normal, vec3(-0.26, 0.22, 0.94)), 1e-4), 40.0);
    return colour * (0.46 + 0.54 * key + 0.46 * fill) + 0.08 * gloss;
}
