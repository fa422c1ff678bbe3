/* Replaces the `stat` family. A port shows as a device with a USB adapter's number, by which udev looks it up. */
#include "aliases.h"

#include <stdarg.h>
#include <stdint.h>
#include <sys/sysmacros.h>

#define PTY_SLAVE_MAJOR 136

/* The start of the kernel's `struct statx`, which older C libraries lack. */
struct statx_start {
  uint32_t before_mode[7];
  uint16_t mode, spare;
  uint64_t inode, before_numbers[11];
  uint32_t rdev_major, rdev_minor, dev_major, dev_minor;
};

/* `place` is NULL for a descriptor. */
static dev_t shown_number(const struct place *place, dev_t number, dev_t file_system) {
  if (major(number) != PTY_SLAVE_MAJOR) return number;
  if (place && place->entry && place->entry->adapter) return place->entry->adapter->number;
  for (const struct adapter *adapter = adapters; adapter < adapters + adapter_count; adapter++) {
    kernel_stat port;
    if (really_stat(AT_FDCWD, adapter->link, &port, 0) && port.st_rdev == number && port.st_dev == file_system) {
      return adapter->number;
    }
  }
  return number;
}

static int stat_flags(const struct place *place, int flags) {
  return is_port(place) ? flags & ~AT_SYMLINK_NOFOLLOW : flags;
}

#define RETURN_SHOWN(place, call)                                                                          \
  int result = call;                                                                                       \
  if (result == 0 && S_ISCHR(out->st_mode)) out->st_rdev = shown_number(place, out->st_rdev, out->st_dev); \
  return result

/* Programs built for glibc before 2.33 call the `__xstat` forms. A later one may hide them, and has the plain ones. */
#define STAT_FAMILY(suffix)                                                                                          \
  REPLACE(int, stat##suffix, (const char *path, struct stat##suffix *out)) {                                         \
    NEXT(stat##suffix);                                                                                              \
    LOCATE(AT_FDCWD, path);                                                                                          \
    RETURN_SHOWN(&place, next(real, out));                                                                           \
  }                                                                                                                  \
  REPLACE(int, lstat##suffix, (const char *path, struct stat##suffix *out)) {                                        \
    NEXT(lstat##suffix);                                                                                             \
    LOCATE(AT_FDCWD, path);                                                                                          \
    RETURN_SHOWN(&place, is_port(&place) ? replaced_stat##suffix(path, out) : next(real, out));                      \
  }                                                                                                                  \
  REPLACE(int, fstat##suffix, (int fd, struct stat##suffix *out)) {                                                  \
    NEXT(fstat##suffix);                                                                                             \
    RETURN_SHOWN(NULL, next(fd, out));                                                                               \
  }                                                                                                                  \
  REPLACE(int, fstatat##suffix, (int from, const char *path, struct stat##suffix *out, int flags)) {                 \
    NEXT(fstatat##suffix);                                                                                           \
    LOCATE(from, path);                                                                                              \
    RETURN_SHOWN(&place, next(from, real, out, stat_flags(&place, flags)));                                          \
  }                                                                                                                  \
  REPLACE(int, __xstat##suffix, (int version, const char *path, struct stat##suffix *out)) {                         \
    NEXT(__xstat##suffix);                                                                                           \
    if (!next) return replaced_stat##suffix(path, out);                                                              \
    LOCATE(AT_FDCWD, path);                                                                                          \
    RETURN_SHOWN(&place, next(version, real, out));                                                                  \
  }                                                                                                                  \
  REPLACE(int, __lxstat##suffix, (int version, const char *path, struct stat##suffix *out)) {                        \
    NEXT(__lxstat##suffix);                                                                                          \
    if (!next) return replaced_lstat##suffix(path, out);                                                             \
    LOCATE(AT_FDCWD, path);                                                                                          \
    RETURN_SHOWN(&place, is_port(&place) ? replaced___xstat##suffix(version, path, out) : next(version, real, out)); \
  }                                                                                                                  \
  REPLACE(int, __fxstat##suffix, (int version, int fd, struct stat##suffix *out)) {                                  \
    NEXT(__fxstat##suffix);                                                                                          \
    if (!next) return replaced_fstat##suffix(fd, out);                                                               \
    RETURN_SHOWN(NULL, next(version, fd, out));                                                                      \
  }                                                                                                                  \
  REPLACE(int, __fxstatat##suffix, (int version, int from, const char *path, struct stat##suffix *out, int flags)) { \
    NEXT(__fxstatat##suffix);                                                                                        \
    if (!next) return replaced_fstatat##suffix(from, path, out, flags);                                              \
    LOCATE(from, path);                                                                                              \
    RETURN_SHOWN(&place, next(version, from, real, out, stat_flags(&place, flags)));                                 \
  }

STAT_FAMILY()
#ifdef __GLIBC__
STAT_FAMILY(64)
#endif

static long show_statx(long result, const struct place *place, struct statx_start *out) {
  if (result != 0 || !S_ISCHR(out->mode)) return result;
  dev_t shown = shown_number(place, makedev(out->rdev_major, out->rdev_minor), makedev(out->dev_major, out->dev_minor));
  out->rdev_major = major(shown);
  out->rdev_minor = minor(shown);
  return result;
}

REPLACE(int, statx, (int from, const char *path, int flags, unsigned mask, struct statx_start *out)) {
  NEXT(statx);
  if (!next) return (errno = ENOSYS, -1);
  LOCATE(from, path);
  return show_statx(next(from, real, stat_flags(&place, flags), mask, out), &place, out);
}

#ifdef SYS_statx
__attribute__((noinline)) static long raw_statx(long (*next)(long, ...), const long *word) {
  LOCATE((int)word[0], (const char *)word[1]);
  long result = next(SYS_statx, word[0], real, stat_flags(&place, (int)word[2]), word[3], word[4]);
  return show_statx(result, &place, (struct statx_start *)word[4]);
}

/* Node asks for a file's status this way. */
REPLACE(long, syscall, (long number, ...)) {
  NEXT(syscall);
  long word[6];
  va_list rest;
  va_start(rest, number);
  for (int index = 0; index < 6; index++) word[index] = va_arg(rest, long);
  va_end(rest);
  if (number == SYS_statx) return raw_statx(next, word);
  return next(number, word[0], word[1], word[2], word[3], word[4], word[5]);
}
#endif
