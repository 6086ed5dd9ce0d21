/* Conversions: coercions as values, which the runtime composes (compose.c) and applies (convert.c,
 * view.c). They say where the words of a value go, and know nothing of types.
 *
 * A conversion is a graph outside the heap, and is never freed. Its address is even, so the
 * collector takes it for an integer. elab/src/fco/conversion.rs writes the text that it is read
 * from, in which each kind is the letter below. */
#ifndef CP_CONVERSION_H
#define CP_CONVERSION_H

#include "cp_private.h"

enum cp_conversion_kind {
  CP_IDENTITY = 'i',
  CP_CONSTANT = 'k', /* its edge, applied to () in place of the value */
  CP_SELECT = 's',   /* its edge, applied to slot `word` of a tuple whose width is the edge's key */
  CP_BUILD = 'b',    /* a tuple with a slot for each edge, all applied to the one value */
  CP_INJECT = 'n',   /* alternative `word` of a sum, which holds what its edge gives */
  CP_CASES = 'c',    /* the edge for a sum's alternative, applied to what that holds */
  CP_FIELDS = 'v',   /* a variant with the tag `word`, with an edge for each field */
  CP_TAGS = 't',     /* the edge whose key is a variant's tag, applied to that variant */
  CP_FUNCTION = 'f', /* an edge for the argument, and one for the result */
  CP_JOIN = 'j',     /* calls what each edge but the last gives; the last takes the results' tuple */
  CP_ARRAY = 'a',    /* an edge for reading an element, and one for writing it if that is possible */
  CP_STORAGE = 'r',  /* a cell or a foreign object: edges for reading and writing each argument */
  /* The rest are steps in composing, which no normal form has. */
  CP_THEN = ',',  /* one edge, then the other */
  CP_MERGE = 'm', /* a CP_JOIN that may hold other joins, and may call one function twice */
  CP_ARM = 'o'    /* its edge, on a variant whose tag is known to be `word` */
};

typedef struct cp_conversion cp_conversion;

typedef struct cp_edge {
  cp_conversion *to;
  int64_t key;
} cp_edge;

struct cp_conversion {
  cp_conversion *normal; /* its normal form, once that is known */
  cp_conversion *head;   /* its head normal form, once that is known */
  cp_conversion *next;   /* in its bucket of a hash table */
  uint64_t hash;
  int64_t word;
  uint32_t count, weight;
  char kind;
  bool is_listed, may_be_identity, is_irregular;
  cp_edge edges[];
};

#define CP_CONVERSION_VALUE(conversion) ((cp_value)(conversion))
#define CP_CONVERSION(value) ((cp_conversion *)(value))

/* compose.c */

extern cp_conversion cp_identity_node;
#define cp_identity (&cp_identity_node)

/* The normal form that a static string describes. Any other value is a normal form already. */
cp_conversion *cp_conversion_of(cp_value described);
/* Equal arguments give the same node. */
cp_conversion *cp_node(char kind, int64_t word, size_t count, const cp_edge *edges);
cp_conversion *cp_select(size_t slot, size_t width, cp_conversion *then);
cp_conversion *cp_then(cp_conversion *first, cp_conversion *second);
cp_conversion *cp_normalise(cp_conversion *conversion);
/* The edge of a CP_TAGS for a tag. */
cp_conversion *cp_arm_for(const cp_conversion *tags, int64_t tag);

static inline cp_conversion *cp_normal(cp_conversion *conversion) {
  return CP_LIKELY(conversion->normal) ? conversion->normal : cp_normalise(conversion);
}

static inline cp_conversion *cp_child(const cp_conversion *conversion, size_t edge) {
  return cp_normal(conversion->edges[edge].to);
}

static inline cp_conversion *cp_compose(cp_conversion *first, cp_conversion *second) {
  return cp_normal(cp_then(first, second));
}

/* convert.c */

/* An array this short is copied, which takes constant time too and is quicker to read. */
#define CP_LONGEST_COPIED 8

/* The converted value, or a thunk for it. It forces nothing. */
cp_value cp_delay_conversion(cp_conversion *conversion, cp_value value);
/* Makes the conversions that a value is waiting for. If the result is a thunk, it is one of the
 * program's own, which they need first. */
cp_value cp_finish_conversions(cp_value value);

/* view.c */

/* A view is a tuple, which no array, cell or foreign object is. An array's has its length. */
enum { CP_VIEW_LENGTH, CP_VIEW_CONVERSION, CP_VIEW_OBJECT, CP_VIEW_SIZE };
#define CP_IS_VIEW(object) CP_UNLIKELY(CP_WORDS(object)[0] == CP_HEADER(CP_KIND_TUPLE, CP_VIEW_SIZE))

/* An array, a cell or a foreign object, seen through a CP_ARRAY or a CP_STORAGE. */
cp_value cp_view(cp_conversion *conversion, cp_value object);
/* At least one of the two is a view. */
cp_value cp_view_append(cp_value front, cp_value back);
/* The same part of the array under the view, seen in the same way. */
cp_value cp_view_part(cp_value view, cp_value part);

/* Generated code calls these as it calls foreign functions, around a call on a view. */
cp_value cp_view_object(cp_value container);
cp_value cp_view_edge(cp_value container, int64_t edge);
cp_value cp_array_conversion(cp_value read, cp_value write);
cp_value cp_argument_conversion(cp_value read, cp_value write, int64_t position, int64_t count);
void cp_require_one_layout(cp_value read, cp_value other_read);
void cp_require_unconverted(cp_value read);

#endif
