// A frame to R'G'B', one pixel to one pixel.
// Defined before this text: the layout (PLANAR, UYVY or V210), SIZE and CHROMA_SIZE in samples, STEP (luma
// pixels to one of chroma), SITE (the luma pixel on which the first chroma sample lies), EQUATIONS (from
// texel values to R'G'B'), and where they apply FIELD_CHROMA and BY_FIELD.
uniform sampler2D plane0, plane1;  // the packed rows; or luma, and Cb and Cr in pairs
uniform int field;  // 0 is the field of the top line
noperspective in vec2 centre;
out vec4 colour;

#ifdef V210
// A row is Cb Y Cr Y ..., three samples to a word.
float component(int index, int y) {
    return texelFetch(plane0, ivec2(index / 3, y), 0)[index % 3];
}

vec3 samples(vec2 pixel) {
    ivec2 at = ivec2(pixel);
    int left = at.x / 2 * 4, right = min((at.x + 1) / 2, int(CHROMA_SIZE.x) - 1) * 4;
    vec2 before = vec2(component(left, at.y), component(left + 2, at.y));
    vec2 after = vec2(component(right, at.y), component(right + 2, at.y));
    return vec3(component(2 * at.x + 1, at.y), 0.5 * (before + after));
}
#else
vec2 chroma(vec2 place) {
    vec2 at = (place + 0.5) / CHROMA_SIZE;
#ifdef UYVY
    return texture(plane0, at).rb;
#else
    return texture(plane1, at).rg;
#endif
}

vec3 samples(vec2 pixel) {
#ifdef UYVY
    vec4 pair = texelFetch(plane0, ivec2(pixel.x * 0.5, pixel.y), 0);
    float luma = mod(pixel.x, 2.0) < 0.5 ? pair.g : pair.a;
#else
    float luma = texture(plane0, (pixel + 0.5) / SIZE).r;
#endif
    vec2 place = (pixel - SITE) / STEP;
#ifdef FIELD_CHROMA
    // In interlaced 4:2:0 the chroma rows alternate between the fields too, and must not be mixed.
    float parity = mod(pixel.y, 2.0);
    float row = (floor(pixel.y * 0.5) - 0.25 - 0.5 * parity) * 0.5;
    vec2 rows = 2.0 * clamp(floor(row) + vec2(0.0, 1.0), 0.0, floor((CHROMA_SIZE.y - 1.0 - parity) * 0.5)) + parity;
    return vec3(luma, mix(chroma(vec2(place.x, rows.x)), chroma(vec2(place.x, rows.y)), fract(row)));
#else
    return vec3(luma, chroma(place));
#endif
}
#endif

void main() {
    vec2 pixel = floor(centre);
#ifdef BY_FIELD
    // A line of the other field is the mean of this field's lines above and below it.
    float reach = mod(pixel.y + float(field), 2.0);
    float above = abs(pixel.y - reach), below = pixel.y + (pixel.y + reach < SIZE.y ? reach : -reach);
    vec3 codes = 0.5 * (samples(vec2(pixel.x, above)) + samples(vec2(pixel.x, below)));
#elif defined(PLANAR) && !defined(FIELD_CHROMA)
    // The usual case in the fewest steps, which software drawing feels.
    const vec2 scale = 1.0 / (STEP * CHROMA_SIZE), shift = (0.5 * STEP - 0.5 - SITE) * scale;
    vec3 codes = vec3(texture(plane0, centre * (1.0 / SIZE)).r, texture(plane1, centre * scale + shift).rg);
#else
    vec3 codes = samples(pixel);
#endif
    colour = vec4(EQUATIONS * vec4(codes, 1.0), 1.0);
}
