/*
 * A real port's driver cleans up during the last close. vbus can only do so afterwards, so an open waits for it.
 * Opens of other files must stay cheap: most are told apart by name and flags, with no system call.
 */
#include "uart.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

/* Returns whether the path is a port's. */
static bool sync_port(int from, const char *path) {
  struct port port;
  return find_port_by_path(from, path, &port) && ask_vbus(&port, REQUEST_SYNC, NULL, 0) == 0;
}

/* Returns the path to open, which may be in `spare`. A link of the user's own is known by being opened both ways. */
static const char *prepare(int from, const char *path, bool both_ways, char spare[ARGUMENT_BYTES]) {
  if (!path) return path;
  const char *slash = strrchr(path, '/');
  const char *base_name = slash ? slash + 1 : path;
  if (both_ways || is_port_name(base_name) || (slash == path + 8 && starts_with(path, "/dev/pts/")))
    sync_port(from, path);
  if (*base_name != 'l' || strcmp(base_name, "latency_timer") != 0 || !starts_with(path, "/sys/")) return path;
  snprintf(spare, ARGUMENT_BYTES, "%s", path);
  return ask_vbus(&(struct port){0}, REQUEST_LATENCY_TIMER, spare, ARGUMENT_BYTES) == 0 ? spare : path;
}

static bool is_both_ways(int flags) { return (flags & (O_ACCMODE | O_EXCL)) == O_RDWR; }

/* A port that was not known beforehand gets a second try. */
#define OPEN_BODY(from, ...)                              \
  char spare[ARGUMENT_BYTES];                             \
  path = prepare(from, path, is_both_ways(flags), spare); \
  int fd = next(__VA_ARGS__);                             \
  return fd < 0 && errno == EBUSY && sync_port(from, path) ? next(__VA_ARGS__) : fd

#define OPEN(name, parameters, from, ...)      \
  REPLACE(int, name, parameters) {             \
    NEXT(name);                                \
    OPEN_MODE(flags);                          \
    OPEN_BODY(from, __VA_ARGS__, flags, mode); \
  }

OPEN(open, (const char *path, int flags, ...), AT_FDCWD, path)
OPEN(open64, (const char *path, int flags, ...), AT_FDCWD, path)
OPEN(openat, (int from, const char *path, int flags, ...), from, from, path)
OPEN(openat64, (int from, const char *path, int flags, ...), from, from, path)

#define FORTIFIED_OPEN(name, parameters, from, ...) \
  REPLACE(int, name, parameters) {                  \
    NEXT(name);                                     \
    OPEN_BODY(from, __VA_ARGS__, flags);            \
  }

FORTIFIED_OPEN(__open_2, (const char *path, int flags), AT_FDCWD, path)
FORTIFIED_OPEN(__open64_2, (const char *path, int flags), AT_FDCWD, path)
FORTIFIED_OPEN(__openat_2, (int from, const char *path, int flags), from, from, path)
FORTIFIED_OPEN(__openat64_2, (int from, const char *path, int flags), from, from, path)

#define FOPEN(name)                                                                        \
  REPLACE(FILE *, name, (const char *path, const char *mode)) {                            \
    NEXT(name);                                                                            \
    char spare[ARGUMENT_BYTES];                                                            \
    path = prepare(AT_FDCWD, path, strchr(mode, '+') != NULL, spare);                      \
    FILE *file = next(path, mode);                                                         \
    return !file && errno == EBUSY && sync_port(AT_FDCWD, path) ? next(path, mode) : file; \
  }

FOPEN(fopen)
FOPEN(fopen64)
