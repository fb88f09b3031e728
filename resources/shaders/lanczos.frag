// Resamples along one axis with a three-lobed Lanczos filter, widened where it shrinks.
uniform sampler2D plane0;
uniform vec2 corner;  // the result's bottom left, in window coordinates
uniform vec2 axis;    // (1, 0) or (0, 1)
uniform float ratio;  // input pixels to one of output
out vec4 colour;

float sinc(float x) {
    return abs(x) < 1e-4 ? 1.0 : sin(3.14159265 * x) / (3.14159265 * x);
}

void main() {
    vec2 pixel = gl_FragCoord.xy - corner;
    float centre = dot(pixel, axis) * ratio - 0.5, width = max(ratio, 1.0);
    vec4 sum = vec4(0.0);
    for (float tap = ceil(centre - 3.0 * width); tap <= centre + 3.0 * width; tap += 1.0) {
        float x = (tap - centre) / width;
        ivec2 at = clamp(ivec2(mix(floor(pixel), vec2(tap), axis)), ivec2(0), textureSize(plane0, 0) - 1);
        sum += sinc(x) * sinc(x / 3.0) * vec4(texelFetch(plane0, at, 0).rgb, 1.0);
    }
    colour = vec4(sum.rgb / sum.a, 1.0);
}
