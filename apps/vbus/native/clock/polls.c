/* poll, select and epoll on board time. */
#include "library.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Larger sets than this are left to the kernel, and so to the real rate. */
#define MAX_SELECT_FILES 65536
#define WORD_BITS ((int)(sizeof(unsigned long) * CHAR_BIT))

struct poll_kind {
  masked_call *call;
  void (*list_files)(const void *arguments, struct files *files);
  /* False where a look with no timeout is an event loop's turn between two jobs, rather than a spin. */
  bool may_nap;
};

static int wait_for_files(const struct poll_kind *kind, void *arguments, int64_t deadline, const sigset_t *mask) {
  struct files files;
  files.count = 0;
  kind->list_files(arguments, &files);
  return wait_masked(kind->call, arguments, &files, deadline, mask);
}

/* Most calls find a file ready, and never enter the channel. */
static int look_then_wait(const struct poll_kind *kind, void *arguments, int64_t timeout, const sigset_t *mask) {
  sigset_t without_wake;
  if (mask) {
    without_wake = *mask;
    sigaddset(&without_wake, WAKE_SIGNAL);
  }
  int result = kind->call(arguments, &(struct timespec){0}, mask ? &without_wake : NULL);
  if (result != 0 || timeout > 0) end_spin(result > 0);
  if (result != 0) return result;
  if (timeout > 0) return wait_for_files(kind, arguments, deadline_after(timeout), mask);
  int64_t nap = kind->may_nap ? nap_after_empty_look(-1) : 0;
  if (nap == 0) return 0;
  wait_for_files(kind, arguments, nap, mask);
  end_nap();
  return 0;
}

static int64_t from_milliseconds(int timeout) { return timeout < 0 ? NEVER : timeout * MILLISECOND; }
static int64_t from_timespec(const struct timespec *timeout) { return timeout ? to_nanoseconds(timeout) : NEVER; }

static int refuse_timeout(void) {
  errno = EINVAL;
  return -1;
}

/* poll */

struct poll_arguments {
  struct pollfd *entries;
  nfds_t count;
};

static int call_poll(void *arguments, const struct timespec *timeout, const sigset_t *mask) {
  struct poll_arguments *poll = arguments;
  return real()->ppoll(poll->entries, poll->count, timeout, mask);
}

static void list_polled(const void *arguments, struct files *files) {
  const struct poll_arguments *poll = arguments;
  for (nfds_t index = 0; index < poll->count; index++) {
    if (poll->entries[index].fd >= 0) add_file(files, poll->entries[index].fd);
  }
}

static int poll_files(struct pollfd *entries, nfds_t count, int64_t timeout, const sigset_t *mask) {
  const struct poll_kind kind = {call_poll, list_polled, count > 0};
  int result = look_then_wait(&kind, &(struct poll_arguments){entries, count}, timeout, mask);
  for (nfds_t index = 0; result == 0 && index < count; index++) entries[index].revents = 0;
  return result;
}

REPLACE(int, poll, (struct pollfd * entries, nfds_t count, int timeout)) {
  return poll_files(entries, count, from_milliseconds(timeout), NULL);
}

REPLACE(int, ppoll, (struct pollfd * entries, nfds_t count, const struct timespec *timeout, const sigset_t *mask)) {
  if (timeout && !is_valid_time(timeout)) return refuse_timeout();
  return poll_files(entries, count, from_timespec(timeout), mask);
}

/* Programs built with _FORTIFY_SOURCE call these. */

REPLACE(int, __poll_chk, (struct pollfd * entries, nfds_t count, int timeout, size_t size)) {
  if (size / sizeof *entries < count) abort();
  return replaced_poll(entries, count, timeout);
}

REPLACE(int, __ppoll_chk,
        (struct pollfd * entries, nfds_t count, const struct timespec *timeout, const sigset_t *mask, size_t size)) {
  if (size / sizeof *entries < count) abort();
  return replaced_ppoll(entries, count, timeout, mask);
}

/* select */

int file_table_size(void) {
  static const char LABEL[] = "\nFDSize:";
  char status[512] = "";
  int errno_before = errno;
  long fd = real()->syscall(SYS_openat, AT_FDCWD, "/proc/thread-self/status", O_RDONLY | O_CLOEXEC);
  real()->syscall(SYS_read, fd, status, sizeof status - 1);
  real()->syscall(SYS_close, fd);
  const char *line = strstr(status, LABEL);
  int size = line ? (int)strtol(line + strlen(LABEL), NULL, 10) : -1;
  errno = errno_before;
  return size;
}

struct select_arguments {
  int count;
  size_t words;
  fd_set *sets[3];
  /* The three sets as they were given. The kernel overwrites the caller's. */
  unsigned long *asked;
};

static int call_select(void *arguments, const struct timespec *timeout, const sigset_t *mask) {
  struct select_arguments *select = arguments;
  for (size_t set = 0; set < 3; set++) {
    if (select->sets[set]) memcpy(select->sets[set], select->asked + set * select->words, select->words * sizeof(long));
  }
  return real()->pselect(select->count, select->sets[0], select->sets[1], select->sets[2], timeout, mask);
}

static void list_selected(const void *arguments, struct files *files) {
  const struct select_arguments *select = arguments;
  const unsigned long *asked = select->asked;
  for (int fd = 0; fd < select->count; fd++) {
    size_t word = fd / WORD_BITS;
    unsigned long any = asked[word] | asked[select->words + word] | asked[2 * select->words + word];
    if (any >> fd % WORD_BITS & 1) add_file(files, fd);
  }
}

REPLACE(int, pselect,
        (int count, fd_set *reads, fd_set *writes, fd_set *errors, const struct timespec *timeout,
         const sigset_t *mask)) {
  /* The kernel looks no further than its table, so `select(getdtablesize(), ...)` works with sets that are smaller. */
  int used = count > FD_SETSIZE ? (int)earlier(count, file_table_size()) : count;
  if (used < 0 || used > MAX_SELECT_FILES || (timeout && !is_valid_time(timeout))) {
    return real()->pselect(count, reads, writes, errors, timeout, mask);
  }
  size_t words = (used + WORD_BITS - 1) / WORD_BITS, bytes = words * sizeof(long);
  unsigned long asked[3 * words + 1];
  struct select_arguments select = {used, words, {reads, writes, errors}, asked};
  for (size_t set = 0; set < 3; set++) {
    if (select.sets[set])
      memcpy(asked + set * words, select.sets[set], bytes);
    else
      memset(asked + set * words, 0, bytes);
  }
  const struct poll_kind kind = {call_select, list_selected, used > 0};
  int result = look_then_wait(&kind, &select, from_timespec(timeout), mask);
  for (size_t set = 0; result == 0 && set < 3; set++) {
    if (select.sets[set]) memset(select.sets[set], 0, bytes);
  }
  return result;
}

/* Linux leaves the time that was not used in the timeout. */
REPLACE(int, select, (int count, fd_set *reads, fd_set *writes, fd_set *errors, struct timeval *timeout)) {
  if (!timeout) return replaced_pselect(count, reads, writes, errors, NULL, NULL);
  if (timeout->tv_sec < 0 || timeout->tv_usec < 0) return refuse_timeout();
  struct timespec duration = to_timespec(earlier(timeout->tv_usec, INT32_MAX) * MICROSECOND);
  duration.tv_sec += earlier(timeout->tv_sec, INT64_MAX - duration.tv_sec);
  int64_t deadline = deadline_after(to_nanoseconds(&duration));
  int result = replaced_pselect(count, reads, writes, errors, &duration, NULL);
  if (deadline != NEVER) *timeout = to_timeval(time_until(deadline));
  return result;
}

/* epoll */

struct epoll_arguments {
  int fd;
  struct epoll_event *events;
  int capacity;
};

static int call_epoll(void *arguments, const struct timespec *timeout, const sigset_t *mask) {
  struct epoll_arguments *epoll = arguments;
  int milliseconds = (int)earlier((to_nanoseconds(timeout) + MILLISECOND - 1) / MILLISECOND, INT_MAX);
  return real()->epoll_pwait(epoll->fd, epoll->events, epoll->capacity, milliseconds, mask);
}

static void list_epoll(const void *arguments, struct files *files) {
  add_file(files, ((const struct epoll_arguments *)arguments)->fd);
}

static const struct poll_kind EPOLL = {call_epoll, list_epoll, false};

REPLACE(int, epoll_pwait, (int fd, struct epoll_event *events, int capacity, int timeout, const sigset_t *mask)) {
  return look_then_wait(&EPOLL, &(struct epoll_arguments){fd, events, capacity}, from_milliseconds(timeout), mask);
}

REPLACE(int, epoll_wait, (int fd, struct epoll_event *events, int capacity, int timeout)) {
  return replaced_epoll_pwait(fd, events, capacity, timeout, NULL);
}

REPLACE(int, epoll_pwait2,
        (int fd, struct epoll_event *events, int capacity, const struct timespec *timeout, const sigset_t *mask)) {
  if (timeout && !is_valid_time(timeout)) return refuse_timeout();
  return look_then_wait(&EPOLL, &(struct epoll_arguments){fd, events, capacity}, from_timespec(timeout), mask);
}
