/* Views: arrays, cells and foreign objects seen at another layout. A view holds the object and one
 * conversion, and converts what is read and written. It has the identity of its object. */
#include "cp_conversion.h"

enum { CP_READ_EDGE, CP_WRITE_EDGE };

#define CP_SEEN_THROUGH(view) CP_CONVERSION(CP_SLOT(view, CP_VIEW_CONVERSION))

/* A foreign object may be any value. */
static bool cp_is_view(cp_value value) { return CP_IS_OBJECT(value) && CP_IS_VIEW(value); }

cp_value cp_view_object(cp_value container) {
  return cp_is_view(container) ? CP_SLOT(container, CP_VIEW_OBJECT) : container;
}

static cp_conversion *cp_edge_of(cp_value container, size_t edge) {
  return cp_is_view(container) ? cp_child(CP_SEEN_THROUGH(container), edge) : cp_identity;
}

/* A plain array of what an array or a view holds, converted further. */
static cp_value cp_converted_copy(cp_value array, cp_conversion *then) {
  cp_conversion *conversion = cp_compose(cp_edge_of(array, CP_READ_EDGE), then);
  cp_value from = cp_view_object(array);
  if (conversion == cp_identity || CP_LENGTH(from) == 0) return from;
  cp_value copy = cp_allocate_array((size_t)CP_UNTAG(CP_LENGTH(from)));
  for (cp_value index = 0; index < CP_LENGTH(from); index += CP_INT(1))
    CP_ELEMENT(copy, index) = cp_delay_conversion(conversion, CP_ELEMENT(from, index));
  return copy;
}

cp_value cp_view(cp_conversion *conversion, cp_value object) {
  if (cp_is_view(object)) {
    conversion = cp_compose(CP_SEEN_THROUGH(object), conversion);
    object = CP_SLOT(object, CP_VIEW_OBJECT);
  }
  if (conversion == cp_identity) return object;
  cp_value length = conversion->kind == CP_ARRAY ? CP_LENGTH(object) : 0;
  if (conversion->kind == CP_ARRAY && length <= CP_INT(CP_LONGEST_COPIED))
    return cp_converted_copy(object, cp_child(conversion, CP_READ_EDGE));
  cp_value view = cp_allocate(CP_KIND_TUPLE, CP_VIEW_SIZE);
  CP_SLOT(view, CP_VIEW_LENGTH) = length;
  CP_SLOT(view, CP_VIEW_CONVERSION) = CP_CONVERSION_VALUE(conversion);
  CP_SLOT(view, CP_VIEW_OBJECT) = object;
  return view;
}

/* Arrays */

cp_value cp_view_element(cp_value view, cp_value index) {
  cp_value element = CP_ELEMENT(CP_SLOT(view, CP_VIEW_OBJECT), index);
  return cp_delay_conversion(cp_child(CP_SEEN_THROUGH(view), CP_READ_EDGE), element);
}

cp_value cp_view_part(cp_value view, cp_value part) { return cp_view(CP_SEEN_THROUGH(view), part); }

/* Where it can be, the shorter operand is converted back to the layout that the longer one stores. */
cp_value cp_view_append(cp_value front, cp_value back) {
  bool front_is_longer = CP_LENGTH(front) >= CP_LENGTH(back);
  cp_value longer = front_is_longer ? front : back, shorter = front_is_longer ? back : front;
  if (!CP_IS_VIEW(longer) || CP_SEEN_THROUGH(longer)->count <= CP_WRITE_EDGE)
    return cp_array_append(cp_converted_copy(front, cp_identity),
                           cp_converted_copy(back, cp_identity));
  cp_value stored = CP_SLOT(longer, CP_VIEW_OBJECT);
  cp_value added = cp_converted_copy(shorter, cp_edge_of(longer, CP_WRITE_EDGE));
  return cp_view_part(longer, front_is_longer ? cp_array_append(stored, added)
                                              : cp_array_append(added, stored));
}

/* Cells */

cp_value cp_view_read(cp_value view) {
  cp_value content = CP_SLOT(CP_SLOT(view, CP_VIEW_OBJECT), 0);
  return cp_delay_conversion(cp_edge_of(view, CP_READ_EDGE), content);
}

void cp_view_write(cp_value view, cp_value value) {
  value = cp_delay_conversion(cp_edge_of(view, CP_WRITE_EDGE), value);
  cp_store(&CP_SLOT(CP_SLOT(view, CP_VIEW_OBJECT), 0), value);
}

bool cp_same_ref(cp_value a, cp_value b) { return cp_view_object(a) == cp_view_object(b); }

/* Foreign objects */

cp_value cp_view_edge(cp_value container, int64_t edge) {
  return CP_CONVERSION_VALUE(cp_edge_of(container, (size_t)edge));
}

cp_value cp_array_conversion(cp_value read, cp_value write) {
  cp_edge edges[] = {{CP_CONVERSION(read), 0}, {CP_CONVERSION(write), 0}};
  return CP_CONVERSION_VALUE(cp_normal(cp_node(CP_ARRAY, 0, 2, edges)));
}

/* For a foreign type of `count` arguments, of which it converts one. */
cp_value cp_argument_conversion(cp_value read, cp_value write, int64_t position, int64_t count) {
  cp_edge edges[2 * count];
  for (int64_t i = 0; i < 2 * count; i++) edges[i] = (cp_edge){cp_identity, 0};
  edges[2 * position + CP_READ_EDGE].to = CP_CONVERSION(read);
  edges[2 * position + CP_WRITE_EDGE].to = CP_CONVERSION(write);
  return CP_CONVERSION_VALUE(cp_normal(cp_node(CP_STORAGE, 0, 2 * (size_t)count, edges)));
}

void cp_require_one_layout(cp_value read, cp_value other_read) {
  if (read != other_read)
    cp_fail("this foreign function could move elements between two containers that store them in "
            "different layouts, because a cast has converted one of them");
}

void cp_require_unconverted(cp_value read) {
  if (CP_CONVERSION(read) != cp_identity)
    cp_fail("this foreign function nests one container in another, and a cast has converted the "
            "layout of their elements");
}
