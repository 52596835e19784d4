uniform float opacity;
uniform bool is_ribbon;

in vec3 normal;
flat in vec3 colour;
flat in float striped;
out vec4 pixel;

void main() {
    DISCARD_IF_CUT_AWAY;
    // A ribbon is flat, but is shaded as if it were round.
    vec3 rounded = normal;
    if (is_ribbon)
        rounded.z += sqrt(max(1.0 - dot(normal, normal), 0.0));
    // A dark rim separates each beam from those behind it.
    float facing = smoothstep(0.0, 0.8, abs(normalize(rounded).z));
    vec3 own = mix(colour, vec3(1.0), 0.6 * striped * stripes());
    pixel = vec4(lit(own, rounded) * mix(0.62, 1.05, facing), opacity);
}
