/*
 * Preloaded by `vbus exec --as`. It makes names such as /dev/ttyUSB0 behave as symbolic links, for this program only.
 * VBUS_ALIASES holds two lines for each: the name, and the real link that stands in for it.
 */
#include "aliases.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>

struct alias *aliases;
size_t alias_count;

const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

__attribute__((constructor)) static void read_aliases(void) {
  const char *variable = getenv("VBUS_ALIASES");
  char *rest = variable ? strdup(variable) : NULL;
  aliases = rest ? calloc(strlen(rest) / 2 + 1, sizeof *aliases) : NULL;
  while (aliases && rest) {
    const char *name = strsep(&rest, "\n");
    const char *link = strsep(&rest, "\n");
    if (link) aliases[alias_count++] = (struct alias){name, base_name(name), link};
  }
}

/* Asks about "folder/.", which is never an alias, so that this cannot call itself without end. */
static int stat_folder_of(int from, const char *path, struct stat *folder) {
  char dot[PATH_MAX];
  int length = snprintf(dot, sizeof dot, "%.*s.", (int)(base_name(path) - path), path);
  return length < (int)sizeof dot && fstatat(from, dot, folder, 0) == 0;
}

int in_same_folder(const struct alias *alias, int from, const char *path) {
  struct stat ours, theirs;
  int errno_before = errno;
  int same = stat_folder_of(AT_FDCWD, alias->name, &ours) && stat_folder_of(from, path, &theirs) &&
             ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
  errno = errno_before;
  return same;
}

static const char *resolve_at(int from, const char *path) {
  for (size_t index = 0; path && index < alias_count; index++) {
    const struct alias *alias = &aliases[index];
    if (strcmp(base_name(path), alias->base_name) != 0) continue;
    if (strcmp(path, alias->name) == 0 || in_same_folder(alias, from, path)) return alias->link;
  }
  return path;
}

static const char *resolve(const char *path) { return resolve_at(AT_FDCWD, path); }

/* Opening. While a port is unplugged, O_CREAT would put a plain file in its link's place. */

#define OPEN(name, parameters, from, ...)                                                        \
  REPLACE(int, name, parameters) {                                                               \
    NEXT(name);                                                                                  \
    va_list rest;                                                                                \
    va_start(rest, flags);                                                                       \
    mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, int) : 0; \
    va_end(rest);                                                                                \
    const char *real = resolve_at(from, path);                                                   \
    if (real != path) flags &= ~(O_CREAT | O_NOFOLLOW);                                          \
    return next(__VA_ARGS__, flags, mode);                                                       \
  }

OPEN(open, (const char *path, int flags, ...), AT_FDCWD, real)
OPEN(open64, (const char *path, int flags, ...), AT_FDCWD, real)
OPEN(openat, (int from, const char *path, int flags, ...), from, from, real)
OPEN(openat64, (int from, const char *path, int flags, ...), from, from, real)

#define FOPEN(name)                                             \
  REPLACE(FILE *, name, (const char *path, const char *mode)) { \
    NEXT(name);                                                 \
    const char *real = resolve(path);                           \
    if (real != path && access(real, F_OK) != 0) return NULL;   \
    return next(real, mode);                                    \
  }

FOPEN(fopen)
FOPEN(fopen64)

/* Calls that need only the other path. */

#define FORWARD(result, name, parameters, ...) \
  REPLACE(result, name, parameters) {          \
    NEXT(name);                                \
    return next(__VA_ARGS__);                  \
  }

FORWARD(int, __open_2, (const char *path, int flags), resolve(path), flags)
FORWARD(int, __open64_2, (const char *path, int flags), resolve(path), flags)
FORWARD(int, __openat_2, (int from, const char *path, int flags), from, resolve_at(from, path), flags)
FORWARD(int, __openat64_2, (int from, const char *path, int flags), from, resolve_at(from, path), flags)
FORWARD(int, access, (const char *path, int mode), resolve(path), mode)
FORWARD(int, eaccess, (const char *path, int mode), resolve(path), mode)
FORWARD(int, euidaccess, (const char *path, int mode), resolve(path), mode)
FORWARD(int, faccessat, (int from, const char *path, int mode, int flags), from, resolve_at(from, path), mode, flags)
FORWARD(int, stat, (const char *path, void *out), resolve(path), out)
FORWARD(int, stat64, (const char *path, void *out), resolve(path), out)
FORWARD(int, lstat, (const char *path, void *out), resolve(path), out)
FORWARD(int, lstat64, (const char *path, void *out), resolve(path), out)
FORWARD(int, fstatat, (int from, const char *path, void *out, int flags), from, resolve_at(from, path), out, flags)
FORWARD(int, fstatat64, (int from, const char *path, void *out, int flags), from, resolve_at(from, path), out, flags)
FORWARD(int, statx, (int from, const char *path, int flags, unsigned mask, void *out), from, resolve_at(from, path),
        flags, mask, out)
FORWARD(ssize_t, readlink, (const char *path, char *out, size_t size), resolve(path), out, size)
FORWARD(ssize_t, readlinkat, (int from, const char *path, char *out, size_t size), from, resolve_at(from, path), out,
        size)
FORWARD(ssize_t, getxattr, (const char *path, const char *key, void *out, size_t size), resolve(path), key, out, size)
FORWARD(ssize_t, lgetxattr, (const char *path, const char *key, void *out, size_t size), resolve(path), key, out, size)
FORWARD(char *, __realpath_chk, (const char *path, char *out, size_t size), resolve(path), out, size)

/* dlsym may find glibc's oldest realpath, which cannot allocate its result. */
REPLACE(char *, realpath, (const char *path, char *out)) {
  NEXT(realpath);
  char own[PATH_MAX];
  char *result = next(resolve(path), out ? out : own);
  return result && !out ? strdup(result) : result;
}

/* Programs built for glibc before 2.33 call these. A later glibc hides them from dlsym, and has the plain ones. */

#define OLD_STAT(name, plain)                                                      \
  REPLACE(int, name, (int version, const char *path, void *out)) {                 \
    NEXT(name);                                                                    \
    return next ? next(version, resolve(path), out) : replaced_##plain(path, out); \
  }

OLD_STAT(__xstat, stat)
OLD_STAT(__xstat64, stat64)
OLD_STAT(__lxstat, lstat)
OLD_STAT(__lxstat64, lstat64)
