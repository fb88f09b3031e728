/* Logs what headless Weston shows. Preloaded into Weston, not into the program that is judged.
 *
 * FLIP_LOG gets a line for each refresh, as the log of vsync_standin.c does: its number, its time on
 * CLOCK_MONOTONIC, and the 32 cells of witness.py's bar code as one number.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CELL = 8, BITS = 32 };

static const uint32_t *first_cell;

/* The first image that Weston makes over memory of its own is the output's. */
void *pixman_image_create_bits(int format, int width, int height, uint32_t *bits, int stride) {
    void *(*create)(int, int, int, uint32_t *, int) = dlsym(RTLD_NEXT, "pixman_image_create_bits");
    if (bits && !first_cell) first_cell = bits + height / 2 * (stride / 4) + width / 2 - CELL * BITS / 2 + CELL / 2;
    return create(format, width, height, bits, stride);
}

/* The backend calls this at the moment that it tells clients their picture was presented. */
void weston_output_finish_frame(void *output, const struct timespec *stamp, uint32_t flags) {
    static FILE *log;
    static long refresh;
    void (*finish)(void *, const struct timespec *, uint32_t) = dlsym(RTLD_NEXT, "weston_output_finish_frame");
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!log) log = fopen(getenv("FLIP_LOG"), "a");
    uint32_t word = 0;
    for (int cell = 0; first_cell && cell < BITS; cell++)
        word = word << 1 | ((first_cell[cell * CELL] >> 8 & 0xFF) > 160);
    fprintf(log, "%ld %.6f %u\n", refresh++, now.tv_sec + now.tv_nsec * 1e-9, word);
    fflush(log);
    finish(output, stamp, flags);
}
