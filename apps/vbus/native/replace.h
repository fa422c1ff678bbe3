/* How a preloaded library takes the place of a function of the C library, and calls the one behind it. */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>

/* The assembler name avoids clashes with the headers, which rename and redeclare many of these functions. */
#define REPLACE(result, name, parameters)           \
  result replaced_##name parameters __asm__(#name); \
  result replaced_##name parameters

/* Declares `next`, the function that the program would have called. */
#define NEXT(name)                          \
  static __typeof__(replaced_##name) *next; \
  if (!next) next = dlsym(RTLD_NEXT, #name)

/* Declares `mode`, the argument that `open` has only when it may make a file. */
#define OPEN_MODE(flags)                                                                       \
  va_list rest;                                                                                \
  va_start(rest, flags);                                                                       \
  mode_t mode = ((flags)&O_CREAT) || ((flags)&O_TMPFILE) == O_TMPFILE ? va_arg(rest, int) : 0; \
  va_end(rest)
