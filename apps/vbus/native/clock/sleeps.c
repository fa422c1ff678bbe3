/* Sleeps on board time. */
#include "library.h"

static int poll_one(void *entry, const struct timespec *timeout, const sigset_t *mask) {
  return real()->ppoll(entry, entry ? 1 : 0, timeout, mask);
}

int sleep_until(int64_t deadline, int fd) {
  if (fd < 0) return wait_masked(poll_one, NULL, NULL, deadline, NULL);
  struct files files = {.count = 1, .fds = {fd}};
  return wait_masked(poll_one, &(struct pollfd){.fd = fd, .events = POLLIN}, &files, deadline, NULL);
}

/* Linux refuses to sleep on the raw clock and the coarse ones. */
static bool can_sleep_on(clockid_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC || clock == CLOCK_BOOTTIME || clock == CLOCK_TAI;
}

REPLACE(int, clock_nanosleep, (clockid_t clock, int flags, const struct timespec *time, struct timespec *remaining)) {
  if (!can_sleep_on(clock) || !is_valid_time(time)) return real()->clock_nanosleep(clock, flags, time, remaining);
  bool is_absolute = flags & TIMER_ABSTIME;
  struct timespec asked = *time;
  int64_t deadline = is_absolute ? deadline_at(clock, time) : deadline_after(to_nanoseconds(time));
  int errno_before = errno;
  end_spin(false);
  if (sleep_until(deadline, -1) == 0) return 0;
  errno = errno_before;
  if (remaining && !is_absolute) *remaining = deadline == NEVER ? asked : to_timespec(time_until(deadline));
  return EINTR;
}

REPLACE(int, nanosleep, (const struct timespec *duration, struct timespec *remaining)) {
  int error = replaced_clock_nanosleep(CLOCK_MONOTONIC, 0, duration, remaining);
  if (error) errno = error;
  return error ? -1 : 0;
}

REPLACE(int, usleep, (useconds_t microseconds)) {
  struct timespec duration = to_timespec(microseconds * MICROSECOND);
  return replaced_nanosleep(&duration, NULL);
}

REPLACE(unsigned, sleep, (unsigned seconds)) {
  struct timespec duration = {.tv_sec = seconds};
  return replaced_nanosleep(&duration, &duration) == 0 ? 0 : (unsigned)duration.tv_sec;
}

REPLACE(int, thrd_sleep, (const struct timespec *duration, struct timespec *remaining)) {
  int error = replaced_clock_nanosleep(CLOCK_MONOTONIC, 0, duration, remaining);
  if (error == 0) return 0;
  return error == EINTR ? -1 : -2;
}
