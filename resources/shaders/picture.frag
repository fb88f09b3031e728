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

float luma_at(ivec2 at) { return component(2 * at.x + 1, at.y); }
vec2 chroma_at(ivec2 at) { return vec2(component(4 * at.x, at.y), component(4 * at.x + 2, at.y)); }
#elif defined(UYVY)
float luma_at(ivec2 at) { return texelFetch(plane0, ivec2(at.x / 2, at.y), 0)[1 + 2 * (at.x % 2)]; }
vec2 chroma_at(ivec2 at) { return texelFetch(plane0, at, 0).rb; }
#else
float luma_at(ivec2 at) { return texelFetch(plane0, at, 0).r; }
vec2 chroma_at(ivec2 at) { return texelFetch(plane1, at, 0).rg; }
#endif

// Chroma is interpolated here, since a driver may filter 8-bit textures in 8 bits, and the matrix doubles that error.
vec2 chroma_in_row(float x, float row) {
    float y = clamp(row, 0.0, CHROMA_SIZE.y - 1.0);
    if (STEP.x == 1.0) return chroma_at(ivec2(x, y));
    vec2 columns = clamp(floor(x) + vec2(0.0, 1.0), 0.0, CHROMA_SIZE.x - 1.0);
    return mix(chroma_at(ivec2(columns.x, y)), chroma_at(ivec2(columns.y, y)), fract(x));
}

vec3 samples(vec2 pixel) {
    float luma = luma_at(ivec2(pixel));
    vec2 place = (pixel - SITE) / STEP;
#ifdef FIELD_CHROMA
    // In interlaced 4:2:0 the chroma rows alternate between the fields too, and must not be mixed.
    float parity = mod(pixel.y, 2.0);
    float row = (floor(pixel.y * 0.5) - 0.25 - 0.5 * parity) * 0.5;
    vec2 rows = 2.0 * clamp(floor(row) + vec2(0.0, 1.0), 0.0, floor((CHROMA_SIZE.y - 1.0 - parity) * 0.5)) + parity;
#else
    if (STEP.y == 1.0) return vec3(luma, chroma_in_row(place.x, place.y));
    float row = place.y;
    vec2 rows = floor(row) + vec2(0.0, 1.0);
#endif
    return vec3(luma, mix(chroma_in_row(place.x, rows.x), chroma_in_row(place.x, rows.y), fract(row)));
}

void main() {
    vec2 pixel = floor(centre);
#ifdef BY_FIELD
    // A line of the other field is the mean of this field's lines above and below it.
    float reach = mod(pixel.y + float(field), 2.0);
    float above = abs(pixel.y - reach), below = pixel.y + (pixel.y + reach < SIZE.y ? reach : -reach);
    vec3 codes = 0.5 * (samples(vec2(pixel.x, above)) + samples(vec2(pixel.x, below)));
#else
    vec3 codes = samples(pixel);
#endif
    colour = vec4(EQUATIONS * vec4(codes, 1.0), 1.0);
}
