/* Composes conversions, and keeps one copy of each.
 *
 * This follows Herman, Tomb and Flanagan's "Space-Efficient Gradual Typing", and the normal forms of
 * Siek, Thiemann and Wadler's "Blame and Coercion". Between two layouts there are only so many normal
 * forms, so a value that carries one conversion in place of a chain of them stays small.
 *
 * Passing a `Int -> { a : Int; id : Int }` to a function over `R & { id : Int }`, and getting it back:
 *
 *   open  = function(identity, build(build(slot 0), slot 1))
 *   close = function(identity, build(slot 0 of slot 0, slot 1))
 *
 * `open then close` is rewritten from the outside in (cp_head), to
 * function(identity, build(slot 0, slot 1)), which is then found to change nothing. A conversion of a
 * recursive type is a cycle. Nodes are shared, so the rewriting of two cycles comes back to a pair
 * that it has seen, and a result that unrolls to a known normal form is replaced by that one. Every
 * answer is kept, so a composition that has been made before costs one look-up. */
#include "cp_conversion.h"

typedef struct cp_node_table {
  cp_conversion **buckets;
  size_t count, capacity;
} cp_node_table;

cp_conversion cp_identity_node = {
    .normal = &cp_identity_node, .kind = CP_IDENTITY, .weight = 1, .may_be_identity = true};
/* Nodes by the addresses of their children, and normal forms by their first two levels. */
static cp_node_table cp_nodes, cp_normal_forms;
/* The nodes that have been read from text, which are in neither table. */
static cp_list cp_nodes_read;

static void *cp_zeroed(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory) cp_fail_memory();
  return memory;
}

static inline uint64_t cp_stir(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15u;
  return hash ^ hash >> 32;
}

/* Nodes */

static cp_conversion *cp_new_node(char kind, int64_t word, size_t count, const cp_edge *edges) {
  cp_conversion *node = cp_zeroed(1, sizeof *node + count * sizeof(cp_edge));
  node->kind = kind;
  node->word = word;
  node->count = (uint32_t)count;
  for (size_t i = 0; edges && i < count; i++) {
    node->edges[i] = edges[i];
    node->is_irregular |= edges[i].to->is_irregular;
  }
  return node;
}

static inline cp_conversion *cp_bucket(const cp_node_table *table, uint64_t hash) {
  return table->capacity ? table->buckets[hash & (table->capacity - 1)] : NULL;
}

static void cp_enter_node(cp_node_table *table, cp_conversion *node, uint64_t hash) {
  if (table->count == table->capacity) {
    cp_node_table old = *table;
    size_t capacity = cp_max(64, 2 * old.capacity);
    *table = (cp_node_table){cp_zeroed(capacity, sizeof *old.buckets), 0, capacity};
    for (size_t i = 0; i < old.capacity; i++)
      for (cp_conversion *each = old.buckets[i], *next; each; each = next) {
        next = each->next;
        cp_enter_node(table, each, each->hash);
      }
    free(old.buckets);
  }
  cp_conversion **bucket = &table->buckets[hash & (table->capacity - 1)];
  node->hash = hash;
  node->next = *bucket;
  *bucket = node;
  table->count++;
}

cp_conversion *cp_node(char kind, int64_t word, size_t count, const cp_edge *edges) {
  uint64_t hash = cp_stir((uint64_t)kind, (uint64_t)word);
  for (size_t i = 0; i < count; i++) hash = cp_stir(hash, (uintptr_t)edges[i].to);
  for (cp_conversion *node = cp_bucket(&cp_nodes, hash); node; node = node->next) {
    bool is_same = node->kind == kind && node->word == word && node->count == count;
    for (size_t i = 0; is_same && i < count; i++)
      is_same = node->edges[i].to == edges[i].to && node->edges[i].key == edges[i].key;
    if (is_same) return node;
  }
  cp_conversion *node = cp_new_node(kind, word, count, edges);
  cp_enter_node(&cp_nodes, node, hash);
  return node;
}

static cp_conversion *cp_pair(char kind, cp_conversion *first, cp_conversion *second) {
  return cp_node(kind, 0, 2, (cp_edge[]){{first, 0}, {second, 0}});
}

cp_conversion *cp_select(size_t slot, size_t width, cp_conversion *then) {
  return cp_node(CP_SELECT, (int64_t)slot, 1, &(cp_edge){then, (int64_t)width});
}

cp_conversion *cp_then(cp_conversion *first, cp_conversion *second) {
  if (first == cp_identity) return second;
  return second == cp_identity ? first : cp_pair(CP_THEN, first, second);
}

cp_conversion *cp_arm_for(const cp_conversion *tags, int64_t tag) {
  size_t low = 0, high = tags->count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    if (tags->edges[middle].key <= tag) low = middle;
    else high = middle;
  }
  return tags->edges[low].to;
}

/* Head normal forms, whose outermost node is no step in composing */

static cp_conversion *cp_head(cp_conversion *node);

/* A route is a function that a join calls, as two items of a list: how it is found in the value, and
 * how its argument is converted. This adds the routes of one part that the list lacks.
 * It gives the part's result, from the tuple of the `width` routes' results, or from the only one. */
static cp_conversion *cp_add_routes(cp_list *routes, size_t width, cp_conversion *source,
                                    cp_conversion *part) {
  cp_conversion *argument = cp_identity, *result = cp_identity;
  part = cp_head(part);
  if (part->kind == CP_SELECT) {
    cp_conversion *slot = cp_select((size_t)part->word, (size_t)part->edges[0].key, cp_identity);
    return cp_add_routes(routes, width, cp_then(source, slot), part->edges[0].to);
  }
  if (part->kind == CP_JOIN) {
    size_t count = part->count - 1;
    cp_edge results[count + 1];
    for (size_t i = 0; i < count; i++)
      results[i] = (cp_edge){cp_add_routes(routes, width, source, part->edges[i].to), 0};
    return cp_then(cp_node(CP_BUILD, 0, count, results), part->edges[count].to);
  }
  if (part->kind == CP_FUNCTION) {
    argument = cp_head(part->edges[0].to);
    result = part->edges[1].to;
  } else {
    source = cp_then(source, part);
  }
  size_t at = 0;
  while (at < routes->count && (CP_CONVERSION(routes->items[at]) != source ||
                                CP_CONVERSION(routes->items[at + 1]) != argument))
    at += 2;
  if (at == routes->count) {
    cp_list_push(routes, CP_CONVERSION_VALUE(source));
    cp_list_push(routes, CP_CONVERSION_VALUE(argument));
  }
  return width == 1 ? result : cp_select(at / 2, width, result);
}

/* One call runs a function once: a join of joins is flat, and has each of its routes once. */
static cp_conversion *cp_flatten_join(cp_conversion *merge) {
  size_t count = merge->count - 1, width = 0;
  cp_edge results[count + 1];
  cp_list routes = {0};
  /* The first round only counts the routes. */
  for (int round = 0; round < 2; round++, width = routes.count / 2)
    for (size_t i = 0; i < count; i++)
      results[i] = (cp_edge){cp_add_routes(&routes, width, cp_identity, merge->edges[i].to), 0};
  cp_conversion *finish = cp_then(cp_node(CP_BUILD, 0, count, results), merge->edges[count].to);
  cp_edge calls[width + 1];
  calls[width] = (cp_edge){finish, 0};
  for (size_t i = 0; i < width; i++) {
    cp_conversion *argument = CP_CONVERSION(routes.items[2 * i + 1]);
    cp_conversion *call = cp_pair(CP_FUNCTION, argument, width == 1 ? finish : cp_identity);
    calls[i] = (cp_edge){cp_then(CP_CONVERSION(routes.items[2 * i]), call), 0};
  }
  free(routes.items);
  return width == 1 ? calls[0].to : cp_node(CP_JOIN, 0, width + 1, calls);
}

/* `first` looks into the value, so `second` goes after each of its edges. */
static cp_conversion *cp_push_after(cp_conversion *first, cp_conversion *second) {
  cp_edge edges[first->count + 1];
  for (size_t i = 0; i < first->count; i++) {
    edges[i] = (cp_edge){cp_then(first->edges[i].to, second), first->edges[i].key};
    if (first->kind == CP_TAGS) edges[i].to = cp_node(CP_ARM, edges[i].key, 1, &edges[i]);
  }
  return cp_node(first->kind, first->word, first->count, edges);
}

/* `second` only builds, so `first` goes before each of its edges that takes the value. */
static cp_conversion *cp_push_before(cp_conversion *first, cp_conversion *second) {
  bool joins = second->kind == CP_JOIN;
  cp_edge edges[second->count + 1];
  for (size_t i = 0; i < second->count; i++) {
    edges[i] = second->edges[i];
    if (!joins || i + 1 < second->count) edges[i].to = cp_then(first, edges[i].to);
  }
  return cp_node(joins ? CP_MERGE : second->kind, second->word, second->count, edges);
}

static cp_conversion *cp_join_then_function(cp_conversion *join, cp_conversion *function) {
  size_t last = join->count - 1;
  cp_conversion *before = cp_pair(CP_FUNCTION, function->edges[0].to, cp_identity);
  cp_edge edges[last + 1];
  for (size_t i = 0; i < last; i++) edges[i] = (cp_edge){cp_then(join->edges[i].to, before), 0};
  edges[last] = (cp_edge){cp_then(join->edges[last].to, function->edges[1].to), 0};
  return cp_node(CP_MERGE, 0, last + 1, edges);
}

/* Two nodes of one kind, edge by edge. What goes into the value meets `second` first. */
static cp_conversion *cp_zip(cp_conversion *first, cp_conversion *second) {
  size_t count = cp_min(first->count, second->count);
  cp_edge edges[count + 1];
  for (size_t i = 0; i < count; i++) {
    cp_conversion *a = first->edges[i].to, *b = second->edges[i].to;
    bool goes_in = first->kind == CP_FUNCTION ? i == 0 : first->kind != CP_FIELDS && i % 2 == 1;
    edges[i] = (cp_edge){goes_in ? cp_then(b, a) : cp_then(a, b), 0};
  }
  return cp_node(first->kind, first->word, count, edges);
}

/* One step of composing two head normal forms. */
static cp_conversion *cp_rewrite(cp_conversion *first, cp_conversion *second) {
  if (first == cp_identity || second->kind == CP_CONSTANT) return second;
  if (second == cp_identity) return first;
  if (first->kind == CP_CONSTANT || first->kind == CP_SELECT || first->kind == CP_CASES ||
      first->kind == CP_TAGS)
    return cp_push_after(first, second);
  if (second->kind == CP_BUILD || second->kind == CP_INJECT || second->kind == CP_JOIN)
    return cp_push_before(first, second);
  if (first->kind == CP_BUILD && second->kind == CP_SELECT)
    return cp_then(first->edges[second->word].to, second->edges[0].to);
  if (first->kind == CP_INJECT && second->kind == CP_CASES)
    return cp_then(first->edges[0].to, second->edges[first->word].to);
  if (first->kind == CP_FIELDS && second->kind == CP_TAGS)
    return cp_then(first, cp_arm_for(second, first->word));
  if (first->kind == CP_JOIN && second->kind == CP_FUNCTION)
    return cp_join_then_function(first, second);
  /* Kinds differ only where the value between them is of type Bot, and so never comes. */
  return first->kind == second->kind ? cp_zip(first, second) : first;
}

static cp_conversion *cp_head(cp_conversion *node) {
  if (node->normal) return node->normal;
  if (!node->head) {
    cp_conversion *first = node->count ? node->edges[0].to : NULL;
    if (node->kind == CP_THEN) {
      node->head = cp_head(cp_rewrite(cp_head(first), cp_head(node->edges[1].to)));
    } else if (node->kind == CP_MERGE) {
      node->head = cp_head(cp_flatten_join(node));
    } else if (node->kind == CP_ARM) {
      first = cp_head(first);
      node->head = first->kind == CP_TAGS ? cp_head(cp_arm_for(first, node->word)) : first;
    } else {
      node->head = node;
    }
  }
  return node->head->normal ? node->head->normal : node->head;
}

/* Normal forms */

static cp_conversion *cp_head_at(const cp_conversion *node, size_t edge) {
  return cp_head(node->edges[edge].to);
}

/* Lists the head normal forms that a node reaches, children first. It gives up once `fuel` is spent. */
static bool cp_list_heads(cp_conversion *head, cp_list *heads, size_t *fuel) {
  if (head->normal || head->is_listed) return true;
  if (*fuel == 0) return false;
  --*fuel;
  head->is_listed = head->may_be_identity = true;
  bool finished = true;
  for (size_t i = 0; finished && i < head->count; i++)
    finished = cp_list_heads(cp_head_at(head, i), heads, fuel);
  cp_list_push(heads, CP_CONVERSION_VALUE(head));
  return finished;
}

static bool cp_changes_nothing(const cp_conversion *node) {
  if (node->kind == CP_CONSTANT || node->kind == CP_SELECT || node->kind == CP_INJECT ||
      node->kind == CP_JOIN || (node->kind == CP_BUILD && node->count == 0))
    return false;
  for (size_t i = 0; i < (node->kind == CP_ARRAY ? 1 : node->count); i++) {
    cp_conversion *child = cp_head_at(node, i);
    if (node->kind == CP_BUILD || node->kind == CP_CASES) {
      bool builds = node->kind == CP_BUILD;
      if (child->kind != (builds ? CP_SELECT : CP_INJECT) || child->word != (int64_t)i) return false;
      if (builds && child->edges[0].key != node->count) return false;
      child = cp_head_at(child, 0);
    }
    if (!child->may_be_identity) return false;
  }
  return true;
}

/* Each node is taken for the identity until it is seen not to be, so that a cycle can be one. */
static void cp_find_identities(const cp_list *heads) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < heads->count; i++) {
      cp_conversion *node = CP_CONVERSION(heads->items[i]);
      if (!node->may_be_identity || cp_changes_nothing(node)) continue;
      node->may_be_identity = false;
      changed = true;
    }
  }
  for (size_t i = 0; i < heads->count; i++) {
    cp_conversion *node = CP_CONVERSION(heads->items[i]);
    if (node->may_be_identity) node->normal = cp_identity;
  }
}

static uint64_t cp_hash_of_shape(const cp_conversion *node) {
  uint64_t hash = cp_stir((uint64_t)node->kind, (uint64_t)node->word);
  for (size_t i = 0; i < node->count; i++) {
    const cp_conversion *child = cp_head_at(node, i);
    hash = cp_stir(hash, (uint64_t)child->kind + ((uint64_t)child->word << 8));
  }
  return hash;
}

/* Whether a node unrolls to the same tree as a normal form. It lists the nodes that it takes to. */
static bool cp_is_bisimilar(cp_conversion *node, cp_conversion *normal, cp_list *assumed) {
  if (node->normal) return node->normal == normal;
  if (node->kind != normal->kind || node->word != normal->word || node->count != normal->count)
    return false;
  node->normal = normal;
  cp_list_push(assumed, CP_CONVERSION_VALUE(node));
  for (size_t i = 0; i < node->count; i++)
    if (node->edges[i].key != normal->edges[i].key ||
        !cp_is_bisimilar(cp_head_at(node, i), normal->edges[i].to, assumed))
      return false;
  return true;
}

static void cp_find_normal_form(cp_conversion *node) {
  uint64_t hash = cp_hash_of_shape(node);
  cp_list assumed = {0};
  for (cp_conversion *known = cp_bucket(&cp_normal_forms, hash); known; known = known->next) {
    if (known->hash == hash && cp_is_bisimilar(node, known, &assumed)) break;
    while (assumed.count > 0) CP_CONVERSION(assumed.items[--assumed.count])->normal = NULL;
  }
  free(assumed.items);
}

/* Gives new normal forms to some nodes, whose children have one or are among them. */
static void cp_add_normal_forms(const cp_value *nodes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    cp_conversion *node = CP_CONVERSION(nodes[i]);
    node->normal = cp_new_node(node->kind, node->word, node->count, node->edges);
    node->normal->normal = node->normal;
  }
  for (size_t i = 0; i < count; i++) {
    cp_conversion *normal = CP_CONVERSION(nodes[i])->normal;
    for (size_t j = 0; j < normal->count; j++) normal->edges[j].to = cp_head_at(normal, j);
    cp_enter_node(&cp_normal_forms, normal, cp_hash_of_shape(normal));
  }
}

static void cp_share_normal_forms(cp_list *heads) {
  for (size_t i = 0; i < heads->count; i++) {
    cp_conversion *node = CP_CONVERSION(heads->items[i]);
    if (!node->normal) cp_find_normal_form(node);
    bool is_new = !node->normal;
    for (size_t j = 0; is_new && j < node->count; j++) is_new = cp_head_at(node, j)->normal != NULL;
    if (is_new) cp_add_normal_forms(&heads->items[i], 1);
  }
  size_t on_cycles = 0;
  for (size_t i = 0; i < heads->count; i++)
    if (!CP_CONVERSION(heads->items[i])->normal) heads->items[on_cycles++] = heads->items[i];
  cp_add_normal_forms(heads->items, on_cycles);
}

/* A composition is about as large as its operands. One that goes on far beyond all that has been
 * read is no finite graph, and stays a head normal form, which is unrolled as it is applied. */
cp_conversion *cp_normalise(cp_conversion *conversion) {
  cp_conversion *head = cp_head(conversion);
  cp_list heads = {0};
  size_t fuel = conversion->is_irregular ? 1 : 1000 + 16 * cp_nodes_read.count;
  bool is_finite = cp_list_heads(head, &heads, &fuel);
  for (size_t i = 0; i < heads.count; i++) {
    cp_conversion *node = CP_CONVERSION(heads.items[i]);
    node->is_listed = false;
    node->may_be_identity = is_finite;
  }
  if (is_finite) {
    cp_find_identities(&heads);
    cp_share_normal_forms(&heads);
  } else {
    head->is_irregular = true;
    head->normal = head;
  }
  free(heads.items);
  return conversion->normal = head->normal;
}

/* Text */

/* The text lists nodes, of which the first is the root. Each is its kind and its word, then a space
 * and the number of a node for each edge, with `/` and the key unless that is 0, and then `;`. */
static cp_conversion *cp_read_conversion(const char *text) {
  size_t first = cp_nodes_read.count;
  for (const char *at = text; *at; at++) {
    char kind = *at;
    size_t count = 0;
    for (; *at != ';'; at++) count += *at == ' ';
    cp_conversion *node = kind == CP_IDENTITY ? cp_identity : cp_new_node(kind, 0, count, NULL);
    cp_list_push(&cp_nodes_read, CP_CONVERSION_VALUE(node));
  }
  const cp_value *nodes = cp_nodes_read.items + first;
  char *end;
  for (size_t i = 0; first + i < cp_nodes_read.count; i++, text = end + 1) {
    cp_conversion *node = CP_CONVERSION(nodes[i]);
    node->word = strtoll(text + 1, &end, 10);
    for (size_t j = 0; j < node->count; j++) {
      node->edges[j].to = CP_CONVERSION(nodes[strtoll(end, &end, 10)]);
      if (*end == '/') node->edges[j].key = strtoll(end + 1, &end, 10);
    }
  }
  return cp_normal(CP_CONVERSION(nodes[0]));
}

/* Each text that has been read is the word of a node that stands for nothing else. */
static cp_node_table cp_texts;

static __attribute__((noinline)) cp_conversion *cp_read_once(cp_value text, uint64_t hash) {
  cp_conversion *entry = cp_new_node(CP_IDENTITY, text, 0, NULL);
  entry->normal = cp_read_conversion(cp_bytes(text));
  cp_enter_node(&cp_texts, entry, hash);
  return entry->normal;
}

cp_conversion *cp_conversion_of(cp_value described) {
  if (!CP_IS_POINTER(described)) return CP_CONVERSION(described);
  uint64_t hash = cp_stir(0, (uint64_t)described);
  for (cp_conversion *entry = cp_bucket(&cp_texts, hash); entry; entry = entry->next)
    if (entry->word == described) return entry->normal;
  return cp_read_once(described, hash);
}
