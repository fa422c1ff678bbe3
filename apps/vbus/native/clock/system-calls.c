/* Clocks and waits that come through syscall(), as those of Rust and of C++'s futures do. */
#include "library.h"

#include <stdarg.h>

#define ANY_BITS (-1)

static clockid_t clock_of(int operation) {
  return (operation & FUTEX_CLOCK_REALTIME) || (operation & FUTEX_COMMAND_BITS) == FUTEX_LOCK_PI ? CLOCK_REALTIME
                                                                                                 : CLOCK_MONOTONIC;
}

long wait_on_word(void *word, int operation, uint32_t value, int64_t deadline, long second_word, long bits) {
  /* The plain wait takes a duration. Its twin takes a limit. */
  if ((operation & FUTEX_COMMAND_BITS) == FUTEX_WAIT) {
    operation |= FUTEX_WAIT_BITSET;
    bits = ANY_BITS;
  }
  struct limited_wait wait = {.deadline = deadline, .clock = clock_of(operation)};
  int error;
  do {
    const struct timespec *limit = begin_limited(&wait);
    error = real()->syscall(SYS_futex, word, operation, value, limit, second_word, bits) < 0 ? errno : 0;
  } while (end_limited(&wait, &error));
  if (error) errno = error;
  return error ? -1 : 0;
}

static long timed_futex(const long *arguments) {
  int operation = (int)arguments[1];
  const struct timespec *time = (const void *)arguments[3];
  int64_t deadline = (operation & FUTEX_COMMAND_BITS) == FUTEX_WAIT ? deadline_after(to_nanoseconds(time))
                                                                    : deadline_at(clock_of(operation), time);
  return wait_on_word((void *)arguments[0], operation, arguments[2], deadline, arguments[4], arguments[5]);
}

static long sleep_as_kernel(const long *arguments) {
  int error = clock_nanosleep((clockid_t)arguments[0], (int)arguments[1], (void *)arguments[2], (void *)arguments[3]);
  if (error) errno = error;
  return error ? -1 : 0;
}

/* The functions that this calls by their plain names are the library's own. */
REPLACE(long, syscall, (long number, ...)) {
  long arguments[6];
  va_list rest;
  va_start(rest, number);
  for (size_t index = 0; index < 6; index++) arguments[index] = va_arg(rest, long);
  va_end(rest);
  int first = (int)arguments[0];

  switch (number) {
    case SYS_futex:
      if (is_futex_wait(arguments[1]) && is_valid_time((void *)arguments[3])) return timed_futex(arguments);
      break;
    case SYS_clock_gettime: return clock_gettime(first, (void *)arguments[1]);
    case SYS_gettimeofday: return gettimeofday((void *)arguments[0], (void *)arguments[1]);
    case SYS_nanosleep: return nanosleep((void *)arguments[0], (void *)arguments[1]);
    case SYS_clock_nanosleep: return sleep_as_kernel(arguments);
    case SYS_timerfd_create: return timerfd_create(first, (int)arguments[1]);
    case SYS_timerfd_settime:
      return timerfd_settime(first, (int)arguments[1], (void *)arguments[2], (void *)arguments[3]);
    case SYS_timerfd_gettime: return timerfd_gettime(first, (void *)arguments[1]);
    default: break;
  }
  return real()->syscall(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4], arguments[5]);
}
