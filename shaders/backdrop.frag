uniform vec3 sky;
uniform vec3 ground;

in float height;
out vec4 pixel;

void main() {
    pixel = vec4(mix(ground, sky, height), 1.0);
}
