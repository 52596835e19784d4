out float height;

void main() {
    vec2 corner = quad_corner(gl_VertexID);
    height = corner.y;
    gl_Position = vec4(2.0 * corner - 1.0, 1.0, 1.0);
}
