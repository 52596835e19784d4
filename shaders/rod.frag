uniform vec3 colour;
uniform float opacity;

in vec3 normal;
out vec4 pixel;

void main() {
    pixel = vec4(lit(colour, normal), opacity);
}
