/* Shows the adapters' files in listings. A folder's real files come first, but for those that an entry replaces. */
#include "aliases.h"

#include <dirent.h>
#include <glob.h>
#include <stddef.h>
#include <stdlib.h>

/* Listings of folders with entries that can be open at once. Further ones show only the real files. */
#define MAX_LISTINGS 256

struct listing {
  const char *name;
  size_t next_entry;
  union {
    struct dirent readdir;
#ifdef __GLIBC__
    struct dirent64 readdir64;
#endif
  } file;
};

static DIR *folders[MAX_LISTINGS];
static struct listing listings[MAX_LISTINGS];
static int open_count;

static struct listing *listing_of(DIR *folder) {
  if (!folder || __atomic_load_n(&open_count, __ATOMIC_RELAXED) == 0) return NULL;
  for (size_t index = 0; index < MAX_LISTINGS; index++) {
    if (__atomic_load_n(&folders[index], __ATOMIC_RELAXED) == folder) return &listings[index];
  }
  return NULL;
}

REPLACE(int, closedir, (DIR * folder)) {
  NEXT(closedir);
  struct listing *listing = listing_of(folder);
  if (listing) {
    __atomic_store_n(&folders[listing - listings], NULL, __ATOMIC_RELEASE);
    __atomic_sub_fetch(&open_count, 1, __ATOMIC_RELAXED);
  }
  return next(folder);
}

static struct listing *begin_listing(DIR *folder, const char *name) {
  for (size_t index = 0; name && index < MAX_LISTINGS; index++) {
    if (!__sync_bool_compare_and_swap(&folders[index], NULL, folder)) continue;
    listings[index].name = name;
    listings[index].next_entry = 0;
    __atomic_add_fetch(&open_count, 1, __ATOMIC_RELAXED);
    return &listings[index];
  }
  return NULL;
}

/* A folder that was not opened by its name gives itself away by its files. So most folders cost no system call. */
static struct listing *recognise(DIR *folder, const char *file, unsigned long long inode) {
  int is_suspect = file[0] == '.' && !file[1] ? may_have_entries(inode) : may_be_entry(file);
  return is_suspect ? begin_listing(folder, folder_with_entries(dirfd(folder))) : NULL;
}

REPLACE(DIR *, opendir, (const char *path)) {
  NEXT(opendir);
  LOCATE(AT_FDCWD, path);
  DIR *folder = next(real);
  if (folder && place.entry && place.entry->kind == FOLDER) begin_listing(folder, place.entry->name);
  return folder;
}

REPLACE(void, rewinddir, (DIR * folder)) {
  NEXT(rewinddir);
  struct listing *listing = listing_of(folder);
  if (listing) listing->next_entry = 0;
  next(folder);
}

/* The first of that name, which hides those of an enclosing `vbus exec`. */
static const struct entry *entry_in(const struct listing *listing, const char *file) {
  for (const struct entry *entry = entries; entry < entries + entry_count; entry++) {
    if (strcmp(entry->base_name, file) == 0 && strcmp(entry->folder, listing->name) == 0) return entry;
  }
  return NULL;
}

static unsigned char type_of(const struct entry *entry) {
  kernel_stat found;
  if (entry->kind == FOLDER && really_stat(AT_FDCWD, entry->name, &found, AT_SYMLINK_NOFOLLOW)) {
    return IFTODT(found.st_mode);
  }
  if (!is_present(entry)) return DT_UNKNOWN;
  if (entry->kind == PORT) return DT_CHR;
  return really_stat(AT_FDCWD, entry->real, &found, AT_SYMLINK_NOFOLLOW) ? IFTODT(found.st_mode) : DT_UNKNOWN;
}

/* Moves the listing past its next entry that is there now, and returns it. NULL when there is no more. */
static const struct entry *advance(struct listing *listing, unsigned char *type) {
  while (listing->next_entry < entry_count) {
    const struct entry *entry = &entries[listing->next_entry++];
    if (strcmp(entry->folder, listing->name) != 0 || entry_in(listing, entry->base_name) != entry) continue;
    *type = type_of(entry);
    if (*type != DT_UNKNOWN) return entry;
  }
  return NULL;
}

#define READDIR(suffix)                                                                                             \
  REPLACE(struct dirent##suffix *, readdir##suffix, (DIR * folder)) {                                               \
    NEXT(readdir##suffix);                                                                                          \
    struct listing *listing = listing_of(folder);                                                                   \
    struct dirent##suffix *file = next(folder);                                                                     \
    if (!listing && file) listing = recognise(folder, file->d_name, file->d_ino);                                   \
    if (!listing) return file;                                                                                      \
    while (file && entry_in(listing, file->d_name)) file = next(folder);                                            \
    unsigned char type;                                                                                             \
    const struct entry *entry = file ? NULL : advance(listing, &type);                                              \
    if (!entry) return file;                                                                                        \
    file = &listing->file.readdir##suffix;                                                                          \
    *file = (struct dirent##suffix){.d_ino = 1, .d_reclen = sizeof *file, .d_type = type};                          \
    snprintf(file->d_name, sizeof file->d_name, "%s", entry->base_name);                                            \
    return file;                                                                                                    \
  }                                                                                                                 \
  REPLACE(int, readdir##suffix##_r, (DIR * folder, struct dirent##suffix * out, struct dirent##suffix * *result)) { \
    int errno_before = errno;                                                                                       \
    errno = 0;                                                                                                      \
    struct dirent##suffix *file = replaced_readdir##suffix(folder);                                                 \
    int error = file ? 0 : errno;                                                                                   \
    errno = errno_before;                                                                                           \
    *result = file ? memcpy(out, file, offsetof(struct dirent##suffix, d_name) + strlen(file->d_name) + 1) : NULL;  \
    return error;                                                                                                   \
  }

/* The C library's own scandir and glob go past the replaced readdir. */

#define SCANDIR(suffix)                                                                                  \
  REPLACE(int, scandir##suffix,                                                                          \
          (const char *path, struct dirent##suffix ***out, int (*wanted)(const struct dirent##suffix *), \
           int (*compare)(const void *, const void *))) {                                                \
    DIR *folder = replaced_opendir(path);                                                                \
    if (!folder) return -1;                                                                              \
    struct dirent##suffix **files = NULL, *file;                                                         \
    size_t count = 0, room = 0;                                                                          \
    int errno_before = errno, error = 0;                                                                 \
    while (!error && (errno = 0, file = replaced_readdir##suffix(folder))) {                             \
      if (wanted && !wanted(file)) continue;                                                             \
      void *grown = count < room ? files : realloc(files, (room = 2 * room + 16) * sizeof(void *));      \
      if (grown) files = grown;                                                                          \
      void *copy = grown ? malloc(file->d_reclen) : NULL;                                                \
      if (copy)                                                                                          \
        files[count++] = memcpy(copy, file, file->d_reclen);                                             \
      else                                                                                               \
        error = ENOMEM;                                                                                  \
    }                                                                                                    \
    if (!error) error = errno;                                                                           \
    replaced_closedir(folder);                                                                           \
    errno = error ? error : errno_before;                                                                \
    if (error) {                                                                                         \
      while (count > 0) free(files[--count]);                                                            \
      free(files);                                                                                       \
      return -1;                                                                                         \
    }                                                                                                    \
    if (compare && count > 0) qsort(files, count, sizeof(void *), compare);                              \
    *out = files;                                                                                        \
    return (int)count;                                                                                   \
  }

READDIR()
SCANDIR()

#ifdef __GLIBC__
READDIR(64)
SCANDIR(64)

static void *open_for_glob(const char *path) { return replaced_opendir(path); }
static void close_for_glob(void *folder) { replaced_closedir(folder); }

#define GLOB(suffix)                                                                                             \
  static struct dirent##suffix *read_for_glob##suffix(void *folder) { return replaced_readdir##suffix(folder); } \
  REPLACE(int, glob##suffix,                                                                                     \
          (const char *pattern, int flags, int (*failed)(const char *, int), glob##suffix##_t *out)) {           \
    NEXT(glob##suffix);                                                                                          \
    if (!out || (flags & GLOB_ALTDIRFUNC)) return next(pattern, flags, failed, out);                             \
    out->gl_opendir = open_for_glob;                                                                             \
    out->gl_readdir = read_for_glob##suffix;                                                                     \
    out->gl_closedir = close_for_glob;                                                                           \
    out->gl_stat = stat##suffix;                                                                                 \
    out->gl_lstat = lstat##suffix;                                                                               \
    int result = next(pattern, flags | GLOB_ALTDIRFUNC, failed, out);                                            \
    out->gl_flags &= ~GLOB_ALTDIRFUNC;                                                                           \
    return result;                                                                                               \
  }

GLOB()
GLOB(64)
#endif
