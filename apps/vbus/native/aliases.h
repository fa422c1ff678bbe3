/* Shared by the two halves of the library that `vbus exec --as` preloads. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct alias {
  const char *name;
  const char *base_name;
  const char *link;
};

#pragma GCC visibility push(hidden)
extern struct alias *aliases;
extern size_t alias_count;
const char *base_name(const char *path);
/* Whether `path`, taken from the folder `from`, is in the alias's folder. It leaves errno alone. */
int in_same_folder(const struct alias *alias, int from, const char *path);
#pragma GCC visibility pop

/* The assembler name avoids clashes with the headers, which rename and redeclare many of these functions. */
#define REPLACE(result, name, parameters)           \
  result replaced_##name parameters __asm__(#name); \
  result replaced_##name parameters

/* Declares `next`, the function that the program would have called. */
#define NEXT(name)                          \
  static __typeof__(replaced_##name) *next; \
  if (!next) next = dlsym(RTLD_NEXT, #name)
