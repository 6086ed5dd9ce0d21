/* The same loops, with the checks that CP makes: each index against its length. */
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 600 };

typedef struct {
  long length;
  double *items;
} row;

static double *at(const row *r, long index) {
  if ((unsigned long)index >= (unsigned long)r->length) abort();
  return &r->items[index];
}

static row *matrix(long n, long p, long q, long modulus) {
  row *rows = malloc(n * sizeof *rows);
  for (long i = 0; i < n; i++) {
    rows[i] = (row){n, malloc(n * sizeof(double))};
    for (long j = 0; j < n; j++) *at(&rows[i], j) = (double)((i * p + j * q) % modulus) / 100.0;
  }
  return rows;
}

int main(void) {
  row *a = matrix(SIZE, 7, 3, 101), *b = matrix(SIZE, 5, 11, 103), *c = matrix(SIZE, 0, 0, 1);
  for (long i = 0; i < SIZE; i++)
    for (long k = 0; k < SIZE; k++) {
      double factor = *at(&a[i], k);
      for (long j = 0; j < SIZE; j++) *at(&c[i], j) += factor * *at(&b[k], j);
    }
  double trace = 0.0;
  for (long i = 0; i < SIZE; i++) trace += *at(&c[i], i);
  printf("%.4f\n", trace);
  return 0;
}
