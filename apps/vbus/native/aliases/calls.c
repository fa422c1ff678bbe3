/* Replaces the C library's calls that take a path, but for those that list folders or give a file's status. */
#include "aliases.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>

/* Nothing can be made among an adapter's files. A port is a device, though a link stands in for it. */
static int open_flags(const struct place *place, int flags) {
  if (!place->entry || place->entry->kind == FOLDER) return flags;
  return flags & ~(O_CREAT | (is_port(place) ? O_NOFOLLOW : 0));
}

/* A link under /dev is followed here, so that the next library sees the bus's own link. */
static const char *open_path(const struct place *place, const char *real, int flags) {
  const struct entry *entry = place->entry;
  int is_link = entry && entry->kind == TREE && strncmp(entry->name, "/dev/", strlen("/dev/")) == 0;
  return is_link && !(flags & O_NOFOLLOW) && strcmp(real, entry->real) == 0 ? entry->adapter->link : real;
}

#define OPEN(name, parameters, from, ...)                      \
  REPLACE(int, name, parameters) {                             \
    NEXT(name);                                                \
    OPEN_MODE(flags);                                          \
    LOCATE(from, path);                                        \
    real = open_path(&place, real, flags);                     \
    return next(__VA_ARGS__, open_flags(&place, flags), mode); \
  }

OPEN(open, (const char *path, int flags, ...), AT_FDCWD, real)
OPEN(open64, (const char *path, int flags, ...), AT_FDCWD, real)
OPEN(openat, (int from, const char *path, int flags, ...), from, from, real)
OPEN(openat64, (int from, const char *path, int flags, ...), from, from, real)

#define FORWARD_AT(from, result, name, parameters, ...) \
  REPLACE(result, name, parameters) {                   \
    NEXT(name);                                         \
    LOCATE(from, path);                                 \
    return next(__VA_ARGS__);                           \
  }
#define FORWARD(...) FORWARD_AT(AT_FDCWD, __VA_ARGS__)

#define PATH_AND_FLAGS open_path(&place, real, flags), open_flags(&place, flags)

FORWARD(int, __open_2, (const char *path, int flags), PATH_AND_FLAGS)
FORWARD(int, __open64_2, (const char *path, int flags), PATH_AND_FLAGS)
FORWARD_AT(from, int, __openat_2, (int from, const char *path, int flags), from, PATH_AND_FLAGS)
FORWARD_AT(from, int, __openat64_2, (int from, const char *path, int flags), from, PATH_AND_FLAGS)
FORWARD(int, creat, (const char *path, mode_t mode), real, mode)
FORWARD(int, creat64, (const char *path, mode_t mode), real, mode)
FORWARD(FILE *, fopen, (const char *path, const char *mode), open_path(&place, real, 0), mode)
FORWARD(FILE *, fopen64, (const char *path, const char *mode), open_path(&place, real, 0), mode)
FORWARD(FILE *, freopen, (const char *path, const char *mode, FILE *file), real, mode, file)
FORWARD(FILE *, freopen64, (const char *path, const char *mode, FILE *file), real, mode, file)
FORWARD(int, access, (const char *path, int mode), real, mode)
FORWARD(int, eaccess, (const char *path, int mode), real, mode)
FORWARD(int, euidaccess, (const char *path, int mode), real, mode)
FORWARD_AT(from, int, faccessat, (int from, const char *path, int mode, int flags), from, real, mode, flags)
FORWARD(int, chmod, (const char *path, mode_t mode), real, mode)
FORWARD_AT(from, int, fchmodat, (int from, const char *path, mode_t mode, int flags), from, real, mode, flags)
FORWARD(int, chown, (const char *path, uid_t owner, gid_t group), real, owner, group)
FORWARD_AT(from, int, fchownat, (int from, const char *path, uid_t owner, gid_t group, int flags), from, real, owner,
           group, flags)
FORWARD(int, chdir, (const char *path), real)
FORWARD(ssize_t, getxattr, (const char *path, const char *key, void *out, size_t size), real, key, out, size)
FORWARD(ssize_t, lgetxattr, (const char *path, const char *key, void *out, size_t size), real, key, out, size)
FORWARD(ssize_t, listxattr, (const char *path, char *out, size_t size), real, out, size)
FORWARD(ssize_t, llistxattr, (const char *path, char *out, size_t size), real, out, size)

/* Of all that the table has, only a lock file can be made or removed. */
#define FORWARD_LOCK(from, name, parameters, ...)                               \
  REPLACE(int, name, parameters) {                                              \
    NEXT(name);                                                                 \
    LOCATE(from, path);                                                         \
    if (place.entry && place.entry->kind != FOLDER) return (errno = EPERM, -1); \
    if (place.entry) real = path;                                               \
    return next(__VA_ARGS__);                                                   \
  }

FORWARD_LOCK(AT_FDCWD, unlink, (const char *path), real)
FORWARD_LOCK(AT_FDCWD, remove, (const char *path), real)
FORWARD_LOCK(from, unlinkat, (int from, const char *path, int flags), from, real, flags)
FORWARD_LOCK(AT_FDCWD, link, (const char *old, const char *path), old, real)
FORWARD_LOCK(from, linkat, (int old_from, const char *old, int from, const char *path, int flags), old_from, old, from,
             real, flags)
FORWARD_LOCK(AT_FDCWD, rename, (const char *old, const char *path), old, real)
FORWARD_LOCK(from, renameat, (int old_from, const char *old, int from, const char *path), old_from, old, from, real)
FORWARD_LOCK(from, renameat2, (int old_from, const char *old, int from, const char *path, unsigned flags), old_from,
             old, from, real, flags)

#define READLINK(name, parameters, from, ...)                                    \
  REPLACE(ssize_t, name, parameters) {                                           \
    NEXT(name);                                                                  \
    LOCATE(from, path);                                                          \
    if (is_port(&place) && is_present(place.entry)) return (errno = EINVAL, -1); \
    return next(__VA_ARGS__);                                                    \
  }

READLINK(readlink, (const char *path, char *out, size_t size), AT_FDCWD, real, out, size)
READLINK(readlinkat, (int from, const char *path, char *out, size_t size), from, from, real, out, size)
READLINK(__readlink_chk, (const char *path, char *out, size_t size, size_t room), AT_FDCWD, real, out, size, room)
READLINK(__readlinkat_chk, (int from, const char *path, char *out, size_t size, size_t room), from, from, real, out,
         size, room)

/* dlsym may find glibc's oldest realpath, which cannot allocate its result. */
REPLACE(char *, realpath, (const char *path, char *out)) {
  NEXT(realpath);
  LOCATE(AT_FDCWD, path);
  char own[PATH_MAX];
  char *result = next(real, out ? out : own);
  if (!result) return NULL;
  const struct adapter *adapter = place.entry ? place.entry->adapter : NULL;
  if (adapter && strncmp(result, "/dev/pts/", strlen("/dev/pts/")) == 0)
    snprintf(result, PATH_MAX, "%s", adapter->node);
  else
    disguise_path(result);
  return out ? result : strdup(result);
}

REPLACE(char *, __realpath_chk, (const char *path, char *out, size_t room)) {
  NEXT(__realpath_chk);
  return room < PATH_MAX ? next(path, out, room) : replaced_realpath(path, out);
}

REPLACE(char *, canonicalize_file_name, (const char *path)) { return replaced_realpath(path, NULL); }

REPLACE(char *, getcwd, (char *out, size_t size)) {
  NEXT(getcwd);
  char *result = next(out, size);
  if (result) disguise_path(result);
  return result;
}
