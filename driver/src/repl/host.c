/* The process behind `cpc repl`. It holds the runtime and the heap, loads shared libraries and calls
 * into them, as the prompt asks over the socket whose descriptor is its argument.
 *
 * A request is a letter and a text: `L` and the path of a library, or `C` and a symbol. The reply
 * is an empty text for success, `!` for a run-time failure, which has been reported, or the
 * loader's complaint. Every text ends with a NUL. */
#define _XOPEN_SOURCE 700

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cp_runtime.h"

static int channel;

static const char *load(const char *path) {
  return dlopen(path, RTLD_NOW | RTLD_GLOBAL) ? "" : dlerror();
}

static const char *call(cp_value *sp, void *everything, const char *symbol) {
  void *address = dlsym(everything, symbol);
  if (!address) return dlerror();
  void (*entry)(cp_value *);
  memcpy(&entry, &address, sizeof entry);
  return cp_protect(sp, entry) ? "" : "!";
}

static void serve(cp_value *sp) {
  FILE *requests = fdopen(channel, "r");
  void *everything = dlopen(NULL, RTLD_NOW);
  char *request = NULL;
  size_t capacity = 0;
  while (requests && getdelim(&request, &capacity, '\0', requests) > 1) {
    const char *reply = *request == 'L' ? load(request + 1) : call(sp, everything, request + 1);
    if (write(channel, reply, strlen(reply) + 1) < 0) break;
  }
  free(request);
}

/* An entry that never ends must not outlive a prompt that is killed. */
static void *end_with_prompt(void *unused) {
  struct pollfd hang_up = {.fd = channel};
  while (poll(&hang_up, 1, -1) <= 0) continue;
  _exit(1);
  return unused;
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  channel = atoi(argv[1]);
  fcntl(channel, F_SETFD, FD_CLOEXEC);
  signal(SIGINT, SIG_IGN);

  sigset_t all, usual;
  pthread_t watcher;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &usual);
  pthread_create(&watcher, NULL, end_with_prompt, NULL);
  pthread_sigmask(SIG_SETMASK, &usual, NULL);

  argv[1] = NULL;
  return cp_run(1, argv, serve);
}
