/*
 * Shared by the files of the library that `vbus exec` preloads when a bus has an alias. It lays each adapter's files
 * over /dev, /sys and /run/udev, for this program only. src/exec/adapters/ writes the files, and a table of them.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../replace.h"

/* A longer path is never taken for an adapter's. */
#define MAX_PLACE 2048

struct adapter {
  /* The bus's own link, which is gone during an unplug. */
  const char *link;
  /* The device's name, such as /dev/ttyUSB0, and its number. */
  const char *node;
  dev_t number;
  /* A folder with the messages that udev would send: `add` and `remove`. */
  const char *events;
};

enum kind {
  /* A name for the port itself. */
  PORT = 'p',
  /* A file, link or whole subtree. It hides a real one of that name. */
  TREE = 't',
  /* A folder on the way to these. It stands in only where the machine has none. */
  FOLDER = 'f',
  /* The start of the name of a port's lock file, in any folder. `real` is added to it, so that it is this run's own. */
  LOCK = 'l',
};

struct entry {
  enum kind kind;
  /* The path that programs see, its folder, and its last part. */
  const char *name, *folder, *base_name;
  /* Where the file really is. */
  const char *real;
  /* NULL if the entry is always there. */
  const struct adapter *adapter;
};

/* Where a path leads. */
struct place {
  /* NULL if the path has nothing to do with the adapters. */
  const struct entry *entry;
  char buffer[MAX_PLACE];
};

#ifdef SYS_newfstatat
typedef struct stat kernel_stat;
#define SYS_STAT_AT SYS_newfstatat
#else
typedef struct stat64 kernel_stat;
#define SYS_STAT_AT SYS_fstatat64
#endif

#pragma GCC visibility push(hidden)
/* table.c. All of these leave errno alone. */
extern struct adapter *adapters;
extern struct entry *entries;
extern size_t adapter_count, entry_count;
/* Whether the file exists, as the kernel sees it. */
int really_stat(int from, const char *path, kernel_stat *out, int flags);
int is_plugged(const struct adapter *adapter);
int is_present(const struct entry *entry);
/* Quick tests that may say yes wrongly, but never no. */
int may_be_entry(const char *part);
int may_be_port_or_lock(const char *part);
int may_have_entries(unsigned long long inode);
/* The name of an open folder, if it has entries. */
const char *folder_with_entries(int fd);

/* paths.c */
const char *base_name(const char *path);
/* The path to give the kernel for `path`, taken from the folder `from`. It is `path` itself if nothing changes. */
const char *locate(int from, const char *path, struct place *place);
/* Turns the real path of an adapter's file into the one that programs see, which is shorter. */
void disguise_path(char *path);
#pragma GCC visibility pop

static inline int is_port(const struct place *place) { return place->entry && place->entry->kind == PORT; }

/* Declares `real`, the path to give to `next`, and `place`. */
#define LOCATE(from, path) \
  struct place place;      \
  const char *real = locate(from, path, &place)
