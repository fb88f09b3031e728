// Text or scales, drawn beforehand, one pixel to one pixel.
uniform sampler2D plane0;
uniform vec2 corner;  // the image's top left, in window coordinates
out vec4 colour;

void main() {
    colour = vec4(texelFetch(plane0, ivec2(gl_FragCoord.x - corner.x, corner.y - gl_FragCoord.y), 0).rgb, 1.0);
}
