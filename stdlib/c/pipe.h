/* The end of a pipe to a child, as a reader or a writer sees it. child.c supplies the functions,
 * which keep the child's other streams moving while they wait. */
#ifndef CP_STD_PIPE_H
#define CP_STD_PIPE_H

#include "common.h"

#include <sys/types.h>

typedef struct cp_std_pipe cp_std_pipe;

typedef struct cp_std_pipe_methods {
  /* As read. */
  ssize_t (*receive)(cp_std_pipe *pipe, char *room, size_t size);
  /* These three give false, and set errno, if text cannot be written. */
  bool (*send)(cp_std_pipe *pipe, const char *bytes, size_t size);
  bool (*flush)(cp_std_pipe *pipe);
  bool (*close)(cp_std_pipe *pipe);
  /* The child's pipes stay open for as long as anything holds one of them, or the child. */
  void (*hold)(cp_std_pipe *pipe);
  void (*release)(cp_std_pipe *pipe);
} cp_std_pipe_methods;

struct cp_std_pipe {
  const cp_std_pipe_methods *methods;
  struct cp_std_child *child;
  int file;              /* -1 once it is closed */
  cp_std_builder queued; /* what has come and not been received, or was sent and has not gone */
  size_t start;          /* of what is left of that */
};

#endif
