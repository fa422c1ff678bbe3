/* Shows aliases in port lists. When a folder's real entries run out, its aliases follow. */
#include "aliases.h"

#include <dirent.h>
#include <stddef.h>

/* Listings of folders with aliases that can be open at once. Further ones show only the real files. */
#define MAX_LISTINGS 32

struct listing {
  DIR *folder;
  size_t next_alias;
  union {
    struct dirent readdir;
#ifdef __GLIBC__
    struct dirent64 readdir64;
#endif
  } entry;
};

static struct listing listings[MAX_LISTINGS];

static struct listing *listing_of(DIR *folder) {
  for (size_t index = 0; index < MAX_LISTINGS; index++) {
    if (listings[index].folder == folder) return &listings[index];
  }
  for (size_t index = 0; index < MAX_LISTINGS; index++) {
    if (__sync_bool_compare_and_swap(&listings[index].folder, NULL, folder)) return &listings[index];
  }
  return NULL;
}

static void forget_listing(DIR *folder) {
  for (size_t index = 0; index < MAX_LISTINGS; index++) {
    if (listings[index].folder != folder) continue;
    listings[index].next_alias = 0;
    __atomic_store_n(&listings[index].folder, NULL, __ATOMIC_RELEASE);
  }
}

/* An alias is listed while its port is plugged in, unless a real file of that name has been listed already. */
static int is_listed(const struct alias *alias) {
  static int (*real_access)(const char *, int);
  if (!real_access) real_access = dlsym(RTLD_NEXT, "access");
  int errno_before = errno;
  int listed = real_access(alias->link, F_OK) == 0 && real_access(alias->name, F_OK) != 0;
  errno = errno_before;
  return listed;
}

/* Moves the folder's listing past its next alias, and returns it. NULL when there is no more. */
static struct listing *advance_listing(DIR *folder) {
  for (size_t index = 0; index < alias_count; index++) {
    if (!in_same_folder(&aliases[index], dirfd(folder), "") || !is_listed(&aliases[index])) continue;
    struct listing *listing = listing_of(folder);
    if (!listing || index < listing->next_alias) continue;
    listing->next_alias = index + 1;
    return listing;
  }
  return NULL;
}

#define READDIR(name, type)                                                                             \
  static struct type *next_alias_##name(DIR *folder) {                                                  \
    struct listing *listing = advance_listing(folder);                                                  \
    if (!listing) return NULL;                                                                          \
    struct type *entry = &listing->entry.name;                                                          \
    *entry = (struct type){.d_ino = 1, .d_reclen = sizeof *entry, .d_type = DT_LNK};                    \
    snprintf(entry->d_name, sizeof entry->d_name, "%s", aliases[listing->next_alias - 1].base_name);    \
    return entry;                                                                                       \
  }                                                                                                     \
  REPLACE(struct type *, name, (DIR * folder)) {                                                        \
    NEXT(name);                                                                                         \
    struct type *entry = next(folder);                                                                  \
    return entry ? entry : next_alias_##name(folder);                                                   \
  }                                                                                                     \
  REPLACE(int, name##_r, (DIR * folder, struct type *out, struct type **result)) {                      \
    NEXT(name##_r);                                                                                     \
    int error = next(folder, out, result);                                                              \
    struct type *entry = error || *result ? NULL : next_alias_##name(folder);                           \
    if (entry) *result = memcpy(out, entry, offsetof(struct type, d_name) + strlen(entry->d_name) + 1); \
    return error;                                                                                       \
  }

READDIR(readdir, dirent)
#ifdef __GLIBC__
READDIR(readdir64, dirent64)
#endif

REPLACE(void, rewinddir, (DIR * folder)) {
  NEXT(rewinddir);
  forget_listing(folder);
  next(folder);
}

REPLACE(int, closedir, (DIR * folder)) {
  NEXT(closedir);
  forget_listing(folder);
  return next(folder);
}

/* Qt lists ports from udev, which knows no aliases, and from /sys/class/tty when it gets no udev. */
REPLACE(void *, udev_new, (void)) {
  Dl_info caller;
  if (dladdr(__builtin_return_address(0), &caller) && strstr(base_name(caller.dli_fname), "SerialPort")) return NULL;
  void *udev = dlopen("libudev.so.1", RTLD_LAZY);
  void *(*next)(void) = udev ? dlsym(udev, "udev_new") : NULL;
  return next ? next() : NULL;
}
