/* The time loop of _devito_engine.py, arranged for the cache.
 *
 * A row is one x, with z contiguous. A sweep over the rows advances several time steps at once,
 * each LAG rows behind the one before, so that a row is used many times while it is near at hand.
 */
#include <stddef.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#define LAG 7
#define MIRROR 8
#define TAPS 8
#define C1 (1225.0f / 1024)
#define C2 (-245.0f / 3072)
#define C3 (49.0f / 5120)
#define C4 (-5.0f / 7168)
/* The derivative half a cell after f[0], along an axis of stride s. */
#define AFTER(f, s)                                                                         \
  (C1 * ((f)[s] - (f)[0]) + C2 * ((f)[2 * (s)] - (f)[-(s)]) +                               \
   C3 * ((f)[3 * (s)] - (f)[-2 * (s)]) + C4 * ((f)[4 * (s)] - (f)[-3 * (s)]))

/* Sources or receivers, as entries that each touch TAPS cells of one row. */
typedef struct {
  const int *row_start, *point, *cell;
  const float *weight;
  float *values; /* (times, count) */
  ptrdiff_t count;
} Points;

typedef struct {
  float *p, *px, *vx, *vz;
  const float *stiffness, *buoyancy_x, *buoyancy_z;
  const float *keep_px, *gain_px, *keep_vx, *gain_vx, *keep_pz, *gain_pz, *keep_vz, *gain_vz;
  /* For each sweep: its first row, the row after its last, and how many cells of a row to do. */
  const int *active;
  ptrdiff_t stride, steps, substeps, depth, free_surface, calm_from, calm_to;
  Points sources, receivers;
} Shot;

static inline void velocity_row(const Shot *s, ptrdiff_t i, int cells) {
  const ptrdiff_t n = s->stride, at = i * n;
  const float *restrict p = s->p + at, *restrict bx = s->buoyancy_x + at;
  const float *restrict bz = s->buoyancy_z + at;
  const float *restrict keep_z = s->keep_vz, *restrict gain_z = s->gain_vz;
  float *restrict vx = s->vx + at, *restrict vz = s->vz + at;
  const float keep_x = s->keep_vx[i], gain_x = s->gain_vx[i];
#pragma omp simd
  for (int j = 0; j < cells; j++) {
    vx[j] = keep_x * vx[j] - gain_x * bx[j] * AFTER(p + j, n);
    vz[j] = keep_z[j] * vz[j] - gain_z[j] * bz[j] * AFTER(p + j, 1);
  }
}

static inline void pressure_cells(const Shot *s, ptrdiff_t i, int from, int to, int absorbing) {
  const ptrdiff_t n = s->stride, at = i * n;
  const float *restrict vx = s->vx + at - n, *restrict vz = s->vz + at - 1;
  const float *restrict k = s->stiffness + at;
  const float *restrict keep_z = s->keep_pz, *restrict gain_z = s->gain_pz;
  float *restrict p = s->p + at, *restrict px = s->px + at;
  const float keep_x = s->keep_px[i], gain_x = s->gain_px[i];
  if (absorbing) {
#pragma omp simd
    for (int j = from; j < to; j++) {
      const float pz = keep_z[j] * (p[j] - px[j]) - gain_z[j] * k[j] * AFTER(vz + j, 1);
      px[j] = keep_x * px[j] - gain_x * k[j] * AFTER(vx + j, n);
      p[j] = pz + px[j];
    }
  } else {
#pragma omp simd
    for (int j = from; j < to; j++) p[j] -= k[j] * (AFTER(vx + j, n) + AFTER(vz + j, 1));
  }
}

static inline void pressure_row(const Shot *s, ptrdiff_t i, int cells, ptrdiff_t step) {
  const int inside = s->gain_px[i] == 1 && s->calm_from < cells;
  const int from = inside ? s->calm_from : 0;
  const int to = !inside ? 0 : s->calm_to < cells ? s->calm_to : cells;
  pressure_cells(s, i, 0, from, 1);
  pressure_cells(s, i, from, to, 0);
  pressure_cells(s, i, to, cells, 1);

  float *p = s->p + i * s->stride;
  const Points *a = &s->sources, *b = &s->receivers;
  for (int e = a->row_start[i]; e < a->row_start[i + 1]; e++)
    for (int t = 0, j = a->cell[e]; t < TAPS; t++, j++)
      p[j] += s->stiffness[i * s->stride + j] * a->weight[TAPS * e + t] *
              a->values[step * a->count + a->point[e]];
  if (s->free_surface) /* The method of images: pressure is odd about z = 0. */
    for (int j = 0; j < MIRROR; j++) p[MIRROR - 1 - j] = -p[MIRROR + j];
  if (b->row_start[i] < b->row_start[i + 1] && (step + 1) % s->substeps == 0 && step + 1 < s->steps)
    for (int e = b->row_start[i]; e < b->row_start[i + 1]; e++) {
      float sum = 0;
      for (int t = 0; t < TAPS; t++) sum += b->weight[TAPS * e + t] * p[b->cell[e] + t];
      b->values[(step + 1) / s->substeps * b->count + b->point[e]] += sum;
    }
}

void propagate(const Shot *s) {
#ifdef __SSE__
  /* Ahead of a wave lie denormal numbers, which are very slow. Flush them to zero. */
  const unsigned before = _mm_getcsr();
  _mm_setcsr(before | 0x8040);
#endif
  const int *active = s->active;
  for (ptrdiff_t first = 0; first < s->steps; first += s->depth, active += 3)
    for (ptrdiff_t lead = active[0]; lead < active[1] + LAG * s->depth; lead++)
      for (ptrdiff_t d = 0; d < s->depth && first + d < s->steps; d++) {
        const ptrdiff_t i = lead - LAG * d;
        if (i >= active[0] && i < active[1]) velocity_row(s, i, active[2]);
        if (i - 3 >= active[0] && i - 3 < active[1]) pressure_row(s, i - 3, active[2], first + d);
      }
#ifdef __SSE__
  _mm_setcsr(before);
#endif
}
