layout(location = 0) in vec3 position;

uniform float size_px;

void main() {
    gl_Position = projection * (view * vec4(position, 1.0));
    gl_PointSize = size_px;
}
