/* Handles to C pointers, and their finalisers. */
#include "cp_private.h"

/* A handle stands for something scarcer than its own memory, such as an open file, so this many
 * new ones bring on a collection. */
#define CP_HANDLES_PER_COLLECTION 64

typedef void (*cp_finaliser)(void *);

/* The handles that have a finaliser, oldest first. The list does not keep them alive. */
static cp_list cp_handles;
static size_t cp_old_handles, cp_handles_after_major;

static cp_value cp_checked_handle(cp_value value) {
  if (!CP_IS_OBJECT(value) || !CP_HAS_KIND(value, CP_KIND_HANDLE))
    cp_fail("C code expected a handle, and was given something else");
  return value;
}

cp_value cp_handle_new(void *pointer, cp_finaliser finalise) {
  cp_value handle = cp_allocate(CP_KIND_HANDLE, 2);
  CP_SLOT(handle, 0) = (cp_value)pointer;
  CP_SLOT(handle, 1) = (cp_value)finalise;
  if (!finalise) return handle;
  cp_list_push(&cp_handles, handle);
  if (cp_handles.count - cp_old_handles >= CP_HANDLES_PER_COLLECTION)
    cp_request_collection(cp_old_handles > 2 * cp_handles_after_major + CP_HANDLES_PER_COLLECTION);
  return handle;
}

void *cp_handle_pointer(cp_value handle) { return (void *)CP_SLOT(cp_checked_handle(handle), 0); }

void cp_handle_close(cp_value handle) {
  void *pointer = cp_handle_pointer(handle);
  cp_finaliser finalise = (cp_finaliser)CP_SLOT(handle, 1);
  CP_SLOT(handle, 0) = CP_SLOT(handle, 1) = 0;
  if (finalise) finalise(pointer);
}

void cp_sweep_handles(bool major, cp_value (*new_place)(cp_value handle)) {
  size_t kept = major ? 0 : cp_old_handles;
  for (size_t i = kept; i < cp_handles.count; i++) {
    cp_value handle = cp_handles.items[i], moved = new_place(handle);
    if (!moved) cp_handle_close(handle);
    else if (CP_SLOT(handle, 1)) cp_handles.items[kept++] = moved;
  }
  cp_old_handles = cp_handles.count = kept;
  if (major) cp_handles_after_major = kept;
}

void cp_close_all_handles(void) {
  while (cp_handles.count > 0) cp_handle_close(cp_handles.items[--cp_handles.count]);
}
