/* Shared by the parts of the library that makes a rig's pseudo-terminals behave as serial ports. */
#define _GNU_SOURCE
/* With these the headers would rename the functions that the library replaces. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "../replace.h"

/* The room for an argument in a message to vbus, and in its answer. src/exec/uart-server.ts has the other end. */
#define ARGUMENT_BYTES 256

/* Requests are these two, and ioctl numbers. TCSETSW is a drain, like TCSBRK, but one that no signal ends. */
enum {
  /* Has vbus take in the port's bytes, opens, closes and settings so far. */
  REQUEST_SYNC = 0,
  /* Turns a path under /sys into that of the file which stands in for a port's latency_timer. */
  REQUEST_LATENCY_TIMER = 1,
};

/* What `ask_vbus` returns when no vbus has the port, or none is left. */
#define NOT_ANSWERED (-1)

/* A pseudo-terminal, as `stat` names it. */
struct port {
  uint64_t device;
  uint64_t inode;
};

#pragma GCC visibility push(hidden)
/* These leave errno alone. */
bool is_port_name(const char *base_name);
bool find_port_by_fd(int fd, struct port *port);
bool find_port_by_path(int from, const char *path, struct port *port);
/* Sends `size` bytes of `argument`, and puts the answer in their place. Returns 0, an errno value or NOT_ANSWERED. */
int ask_vbus(const struct port *port, uint32_t request, void *argument, size_t size);
#pragma GCC visibility pop
