uniform vec4 extent; // the plate's least x and y, then its greatest

const float SINK_SHARE = 2e-4; // of the plate's diagonal

out vec2 plan_mm;

void main() {
    plan_mm = mix(extent.xy, extent.zw, quad_corner(gl_VertexID));
    // The plate is drawn slightly low, so that a face lying on it does not flicker through it.
    float depth_mm = SINK_SHARE * distance(extent.xy, extent.zw);
    gl_Position = placed(vec3(plan_mm, -depth_mm));
}
