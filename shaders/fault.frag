uniform vec3 colour;

out vec4 pixel;

// A disc with a white cross and rim: the shape marks it out where the hue does not.
void main() {
    vec2 at = abs(2.0 * gl_PointCoord - 1.0);
    float radius = length(at);
    float crossed = (1.0 - smoothstep(0.08, 0.22, abs(at.x - at.y))) * (1.0 - smoothstep(0.45, 0.55, radius));
    float white = max(crossed, smoothstep(0.74, 0.86, radius));
    pixel = vec4(mix(colour, vec3(1.0), white), 1.0 - smoothstep(0.9, 1.0, radius));
}
