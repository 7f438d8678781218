/* A correlation of IN maps into OUT, and its kernel's gradient, by Winograd's method.

   Images are (count, height, width, maps), with zeros all round. The kernel has TAPS samples along
   each of its one or two AXES, and along each a tile of SPAN samples gives STEP outputs. The
   compiler is given the matrices INTERPOLATE (SPAN x SPAN) and EVALUATE (SPAN x STEP), so that it
   can drop their zeros. */

#include <stddef.h>
#include <string.h>

/* A product keeps WIDE vectors of each of its rows in registers. */
#ifdef __AVX512F__
enum { LANES = 16, WIDE = OUT % 64 ? 2 : 4 };
#else
enum { LANES = 8, WIDE = 2 };
#endif
#define TALL(samples) (AXES == 2 ? (samples) : 1)
enum { STEP = SPAN - TAPS + 1, POINTS = TALL(SPAN) * SPAN, MOST = IN > OUT ? IN : OUT };

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

typedef float vector __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef ptrdiff_t size;
typedef struct { size count, height, width; } Shape;
typedef struct { size image, row, column; } Corner;
typedef enum { INPUTS, OUTPUT_SLOPES, PRODUCTS } Kind;

static const float interpolate[SPAN][SPAN] = {INTERPOLATE}, evaluate[SPAN][STEP] = {EVALUATE};

INLINE size tiles_along(size samples) { return (samples + STEP - 1) / STEP; }

INLINE size tiles_of(Shape s) { return s.count * tiles_along(s.height) * tiles_along(s.width); }

INLINE Corner corner_of(size tile, Shape s) {
    size down = tiles_along(s.height), across = tiles_along(s.width);
    return (Corner){tile / across / down, tile / across % down * STEP, tile % across * STEP};
}

/* Where a sample's maps begin, or -1 outside the image. */
INLINE size place(Shape s, size image, size row, size column, int maps) {
    int inside = row >= 0 && row < s.height && column >= 0 && column < s.width;
    return inside ? ((image * s.height + row) * s.width + column) * maps : -1;
}

INLINE int taken(Kind kind) { return kind == OUTPUT_SLOPES ? STEP : SPAN; }

INLINE int given(Kind kind) { return kind == PRODUCTS ? STEP : SPAN; }

/* One line of a tile, through the matrix for its kind. */
INLINE void transform(Kind kind, const vector *from, vector *to, size stride) {
    UNROLLED for (int i = 0; i < given(kind); i++) {
        vector sum = -(vector){0};
        UNROLLED for (int j = 0; j < taken(kind); j++) {
            float weight = kind == INPUTS     ? interpolate[j][i]
                           : kind == PRODUCTS ? evaluate[j][i]
                                              : evaluate[i][j];
            if (weight != 0) sum += weight * from[j];
        }
        to[i * stride] = sum;
    }
}

INLINE void transform_down(Kind kind, const vector *from, vector *to, size stride) {
    if (AXES == 2) transform(kind, from, to, stride);
    else *to = *from;
}

/* One tile of the images into one row of each point's plane. */
INLINE void to_points(Kind kind, const float *images, Shape s, size tile, float *row) {
    static const float zeros[MOST];
    const float *samples[TALL(SPAN)][SPAN];
    Corner c = corner_of(tile, s);
    int halo = kind == INPUTS ? TAPS / 2 : 0, maps = kind == INPUTS ? IN : OUT;
    size top = c.row - (AXES == 2 ? halo : 0);
    for (int i = 0; i < TALL(taken(kind)); i++)
        for (int j = 0; j < taken(kind); j++) {
            size at = place(s, c.image, top + i, c.column + j - halo, maps);
            samples[i][j] = at < 0 ? zeros : images + at;
        }
    vector half[MOST / LANES][SPAN][TALL(SPAN)], line[SPAN];
    for (int i = 0; i < TALL(taken(kind)); i++)
        for (int v = 0; v < maps / LANES; v++) {
            UNROLLED for (int j = 0; j < taken(kind); j++) line[j] = ((vector *)samples[i][j])[v];
            transform(kind, line, &half[v][0][i], TALL(SPAN));
        }
    for (int j = 0; j < SPAN; j++)
        for (int v = 0; v < maps / LANES; v++)
            transform_down(kind, half[v][j], (vector *)(row + j * PLANE) + v, SPAN * PLANE / LANES);
}

/* One row of each point's plane into one tile of the images. */
INLINE void from_points(const float *row, Shape s, size tile, float *images) {
    Corner c = corner_of(tile, s);
    vector half[OUT / LANES][TALL(STEP)][SPAN], line[SPAN];
    for (int j = 0; j < SPAN; j++)
        for (int v = 0; v < OUT / LANES; v++) {
            UNROLLED for (int i = 0; i < TALL(SPAN); i++)
                line[i] = ((vector *)(row + (i * SPAN + j) * PLANE))[v];
            transform_down(PRODUCTS, line, &half[v][0][j], SPAN);
        }
    for (int i = 0; i < TALL(STEP) && c.row + i < s.height; i++) {
        vector *to = (vector *)(images + place(s, c.image, c.row + i, c.column, OUT));
        vector spare[STEP * OUT / LANES];
        size left = s.width - c.column;
        for (int v = 0; v < OUT / LANES; v++)
            transform(PRODUCTS, half[v][i], (left < STEP ? spare : to) + v, OUT / LANES);
        if (left < STEP) memcpy(to, spare, left * OUT * sizeof(float));
    }
}

/* `rows` rows of a matrix product, set or added to `out`. The left factor has any strides. */
INLINE void product(int rows, const float *left, size down, size along, size terms,
                    const float *right, float *out, int add) {
    for (int first = 0; first < OUT; first += WIDE * LANES) {
        vector sums[6][WIDE];
        UNROLLED for (int i = 0; i < rows; i++)
            UNROLLED for (int j = 0; j < WIDE; j++)
                sums[i][j] = add ? ((vector *)(out + i * OUT + first))[j] : (vector){0};
        _Pragma("GCC unroll 4") for (size k = 0; k < terms; k++)
            UNROLLED for (int i = 0; i < rows; i++)
                UNROLLED for (int j = 0; j < WIDE; j++)
                    sums[i][j] +=
                        left[i * down + k * along] * ((vector *)(right + k * OUT + first))[j];
        UNROLLED for (int i = 0; i < rows; i++)
            UNROLLED for (int j = 0; j < WIDE; j++)
                ((vector *)(out + i * OUT + first))[j] = sums[i][j];
    }
}

/* `kernel` is (POINTS, IN, OUT), and `planes` is room for 2 x POINTS x PLANE finite floats. */
void correlate(const float *images, const float *kernel, float *out, float *planes, size count,
               size height, size width) {
    Shape s = {count, height, width};
    float *in = planes + PLANE; /* Each point's product takes the place of the point before. */
    for (size first = 0; first < tiles_of(s); first += BLOCK) {
        size tiles = tiles_of(s) - first < BLOCK ? tiles_of(s) - first : BLOCK;
        for (size t = 0; t < tiles; t++) to_points(INPUTS, images, s, first + t, in + t * IN);
        for (size p = 0; p < POINTS; p++)
            for (size t = 0; t < tiles; t += 6)
                product(6, in + p * PLANE + t * IN, IN, 1, IN, kernel + p * IN * OUT,
                        planes + p * PLANE + t * OUT, 0);
        for (size t = 0; t < tiles; t++) from_points(planes + t * OUT, s, first + t, out);
    }
}

/* Adds to `out` the gradient of the kernel at the points, given the outputs' `slopes`. */
void kernel_gradient(const float *images, const float *slopes, float *out, float *planes,
                     size count, size height, size width) {
    Shape s = {count, height, width};
    float *back = planes + POINTS * PLANE;
    for (size first = 0; first < tiles_of(s); first += BLOCK) {
        size tiles = tiles_of(s) - first < BLOCK ? tiles_of(s) - first : BLOCK;
        for (size t = 0; t < tiles; t++) {
            to_points(INPUTS, images, s, first + t, planes + t * IN);
            to_points(OUTPUT_SLOPES, slopes, s, first + t, back + t * OUT);
        }
        for (size p = 0; p < POINTS; p++)
            for (size i = 0; i < IN; i += 4)
                product(4, planes + p * PLANE + i, 1, IN, tiles, back + p * PLANE,
                        out + (p * IN + i) * OUT, 1);
    }
}
