uniform vec3 colour;
uniform float opacity;

in vec3 normal;
out vec4 pixel;

void main() {
    // A dark rim parts each beam from those behind it.
    float facing = smoothstep(0.0, 0.8, abs(normalize(normal).z));
    pixel = vec4(lit(colour, normal) * mix(0.62, 1.05, facing), opacity);
}
