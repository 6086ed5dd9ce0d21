/* The same loops, with the checks that CP makes: each index against its length, and overflow. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 10 };

typedef struct {
  long length, *items;
} buffer;

static long *at(const buffer *b, long index) {
  if ((unsigned long)index >= (unsigned long)b->length) abort();
  return &b->items[index];
}

static long add(long a, long b) {
  long sum;
  if (__builtin_add_overflow(a, b, &sum)) abort();
  return sum;
}

static buffer *range(long from, long length) {
  buffer *b = malloc(sizeof *b);
  *b = (buffer){length, malloc(length * sizeof(long))};
  for (long i = 0; i < length; i++) *at(b, i) = from + i;
  return b;
}

static long flips(const buffer *p) {
  long done = 0;
  for (long k; (k = *at(p, 0)) != 0; done = add(done, 1))
    for (long i = 0, j = k; i < j; i++, j--) {
      long t = *at(p, i);
      *at(p, i) = *at(p, j);
      *at(p, j) = t;
    }
  return done;
}

static bool advance(const buffer *order, const buffer *count, long n) {
  for (long r = 1; r != n; r++) {
    long first = *at(order, 0);
    for (long i = 0; i < r; i++) *at(order, i) = *at(order, i + 1);
    *at(order, r) = first;
    *at(count, r) = add(*at(count, r), -1);
    if (*at(count, r) > 0) return true;
    *at(count, r) = r + 1;
  }
  return false;
}

int main(void) {
  buffer *order = range(0, SIZE), *work = range(0, SIZE), *count = range(1, SIZE);
  long index = 0, checksum = 0, most = 0;
  do {
    for (long i = 0; i < SIZE; i++) *at(work, i) = *at(order, i);
    long f = flips(work);
    checksum = add(checksum, index % 2 == 0 ? f : -f);
    most = f > most ? f : most;
    index = add(index, 1);
  } while (advance(order, count, SIZE));
  printf("%ld %ld\n", checksum, most);
  return 0;
}
