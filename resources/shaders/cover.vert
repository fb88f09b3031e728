// One triangle that covers the viewport.
uniform vec4 area;    // the viewport
uniform vec2 corner;  // the picture's top left, in window coordinates
// A pixel's centre, in pixels right and down from there. Perspective would cost a division for each.
noperspective out vec2 centre;

void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
    centre = (area.xy + area.zw * (0.5 * gl_Position.xy + 0.5) - corner) * vec2(1.0, -1.0);
}
