// Text or scales, drawn beforehand, one pixel to one pixel.
uniform sampler2D plane0;
noperspective in vec2 centre;
out vec4 colour;

void main() {
    colour = vec4(texelFetch(plane0, ivec2(centre), 0).rgb, 1.0);
}
