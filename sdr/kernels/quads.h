/* Four floats at a time. Adding and taking the least give the same bits as one at a time does. */

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>

typedef __m128 Quad;
#define load _mm_loadu_ps
#define store _mm_storeu_ps
#define all _mm_set1_ps
#define plus _mm_add_ps
#define least _mm_min_ps
#define first_of _mm_cvtss_f32
/* Two of one quad, then two of another. */
#define PICK(x, a, b, y, c, d) _mm_shuffle_ps(x, y, _MM_SHUFFLE(d, c, b, a))

#else

typedef struct {
    float at[4];
} Quad;

static inline Quad load(const float *from) { return (Quad){{from[0], from[1], from[2], from[3]}}; }
static inline void store(float *to, Quad x) { memcpy(to, x.at, sizeof x); }
static inline Quad all(float value) { return (Quad){{value, value, value, value}}; }
static inline float first_of(Quad x) { return x.at[0]; }
#define PICK(x, a, b, y, c, d) ((Quad){{(x).at[a], (x).at[b], (y).at[c], (y).at[d]}})

static inline Quad plus(Quad x, Quad y) {
    for (int n = 0; n < 4; n++) x.at[n] += y.at[n];
    return x;
}

static inline Quad least(Quad x, Quad y) {
    for (int n = 0; n < 4; n++) x.at[n] = x.at[n] < y.at[n] ? x.at[n] : y.at[n];
    return x;
}

#endif

static inline Quad all_last(Quad x) { return PICK(x, 3, 3, x, 3, 3); }

/* The last of `before`, then the first three of `x`. */
static inline Quad shifted(Quad before, Quad x) {
    Quad edge = PICK(before, 3, 3, x, 0, 0);
    return PICK(edge, 0, 2, x, 1, 2);
}

static inline Quad running_least(Quad x) {
    x = least(x, PICK(x, 0, 0, x, 1, 2));
    return least(x, PICK(x, 0, 1, x, 0, 1));
}

static inline float least_of(Quad x) { return first_of(all_last(running_least(x))); }
