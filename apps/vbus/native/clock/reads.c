/* Reads of a terminal: the timeouts of VTIME, and looks that find nothing. */
#include "library.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>

#define VTIME_UNIT (100 * MILLISECOND)
#define SAME_REPLY (30 * MICROSECOND)

/* The kernel's struct termios on x86-64 and ARM64. Asking the kernel goes past libraries that replace tcgetattr. */
struct terminal_settings {
  uint32_t input, output, control, local;
  uint8_t discipline, characters[19];
};
enum { CANONICAL = 0x2, VTIME_INDEX = 5, VMIN_INDEX = 6 };

static bool get_settings(int fd, struct terminal_settings *settings) {
  int errno_before = errno;
  bool is_terminal = real()->syscall(SYS_ioctl, fd, TCGETS, settings) == 0;
  errno = errno_before;
  return is_terminal;
}

/* Bytes can end the nap only if none are waiting already. */
static void nap_if_spinning(int fd, bool is_empty) {
  int64_t deadline = nap_after_empty_look(fd);
  if (deadline == 0) return;
  int errno_before = errno;
  sleep_until(deadline, is_empty ? fd : -1);
  end_nap();
  errno = errno_before;
}

/* VMIN is 0. The kernel's own timeout is the backstop, and signals restart the read as they always do. */
static ssize_t read_within(int fd, void *bytes, size_t room, int64_t timeout) {
  struct files files = {.count = 1, .fds = {fd}};
  struct limited_wait wait = {.deadline = deadline_after(timeout), .clock = CLOCK_MONOTONIC, .files = &files};
  struct pollfd hang_up = {.fd = fd};
  ssize_t count;
  int error;
  do {
    begin_limited(&wait);
    count = real()->read(fd, bytes, room);
    error = count < 0 ? errno : 0;
    if (count == 0 && real()->ppoll(&hang_up, 1, &(struct timespec){0}, NULL) == 0) error = ETIMEDOUT;
  } while (end_limited(&wait, &error));
  if (error == ETIMEDOUT) return 0;
  if (error) errno = error;
  return count;
}

/* VMIN is above 0: the first byte may take for ever, and the timeout is for the gaps after it. */
static ssize_t read_until_gap(int fd, char *bytes, size_t room, size_t minimum, int64_t gap) {
  ssize_t total = real()->read(fd, bytes, 1);
  for (int waiting = 0; total > 0 && (size_t)total < room;) {
    if (real()->syscall(SYS_ioctl, fd, FIONREAD, &waiting) != 0) break;
    if (waiting == 0 && ((size_t)total >= minimum || sleep_until(deadline_after(gap), fd) <= 0)) break;
    ssize_t count = real()->read(fd, bytes + total, earlier(later(waiting, 1), (int64_t)room - total));
    if (count <= 0) break;
    total += count;
  }
  return total;
}

/*
 * The terminal from which the thread has just read with no timeout. A reply is often read a byte at a time, and its
 * settings are then asked for once. If they have changed after all, that one read waits at the real rate.
 */
PER_THREAD struct {
  int fd;
  int64_t real_time;
} untimed;

static ssize_t read_untimed(int fd, void *bytes, size_t room) {
  ssize_t count = real()->read(fd, bytes, room);
  untimed.fd = fd;
  untimed.real_time = count > 0 ? real_now(CLOCK_MONOTONIC) : 0;
  if (count == 0 || (count < 0 && errno == EAGAIN)) {
    nap_if_spinning(fd, true);
  } else {
    end_spin(count > 0);
  }
  return count;
}

REPLACE(ssize_t, read, (int fd, void *bytes, size_t room)) {
  if (room == 0) return real()->read(fd, bytes, room);
  if (fd == untimed.fd && real_now(CLOCK_MONOTONIC) - untimed.real_time < SAME_REPLY)
    return read_untimed(fd, bytes, room);
  struct terminal_settings settings;
  if (!get_settings(fd, &settings)) return real()->read(fd, bytes, room);
  int64_t timeout = settings.local & CANONICAL ? 0 : settings.characters[VTIME_INDEX] * VTIME_UNIT;
  if (timeout == 0 || (fcntl(fd, F_GETFL) & O_NONBLOCK)) return read_untimed(fd, bytes, room);
  size_t minimum = settings.characters[VMIN_INDEX];
  end_spin(false);
  return minimum == 0 ? read_within(fd, bytes, room, timeout) : read_until_gap(fd, bytes, room, minimum, timeout);
}

/* What programs built with _FORTIFY_SOURCE call. */
REPLACE(ssize_t, __read_chk, (int fd, void *bytes, size_t room, size_t size)) {
  if (room > size) abort();
  return replaced_read(fd, bytes, room);
}

/* A look is also empty if it finds the same bytes as the last one, as in `while port.in_waiting < 7`. */
static void count_look(int fd, int waiting) {
  PER_THREAD int last_waiting;
  if (waiting == 0 || waiting == last_waiting) {
    nap_if_spinning(fd, waiting == 0);
  } else {
    end_spin(true);
  }
  last_waiting = waiting;
}

REPLACE(int, ioctl, (int fd, unsigned long request, ...)) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  int result = real()->ioctl(fd, request, argument);
  if (result == 0 && (unsigned)request == FIONREAD) count_look(fd, *(int *)argument);
  return result;
}
