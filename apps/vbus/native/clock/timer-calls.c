/* The calls that set and read alarms and timers. Those that count processor time stay real. */
#include "library.h"

#include <limits.h>

static const struct timer_name THE_ALARM = {.kind = ALARM};
static const struct itimerspec DISARMED;
/* A child of vfork shares this memory, but not the alarm. */
static pid_t alarm_owner;

static int fail_with(int error) {
  errno = error;
  return -1;
}

static struct itimerspec setting_of(const struct timer *timer) {
  /* A setting of zero would mean that the timer is off. */
  int64_t remaining = timer->due == NEVER ? 0 : later(time_until(timer->due), MICROSECOND);
  return (struct itimerspec){.it_interval = to_timespec(timer->interval), .it_value = to_timespec(remaining)};
}

static int arm(const struct timer *timer, bool is_absolute, const struct itimerspec *setting,
               struct itimerspec *before) {
  if (!setting || !is_valid_time(&setting->it_value) || !is_valid_time(&setting->it_interval)) return fail_with(EINVAL);
  int64_t value = to_nanoseconds(&setting->it_value), interval = to_nanoseconds(&setting->it_interval);
  int64_t due = is_absolute ? deadline_at(timer->clock, &setting->it_value) : deadline_after(value);
  if (before) *before = setting_of(timer);
  return set_timer(timer->name, value == 0 ? NEVER : due, interval) ? 0 : fail_with(EAGAIN);
}

/* The alarm */

static struct timespec from_timeval(struct timeval time) {
  bool is_valid = time.tv_usec >= 0 && time.tv_usec < SECOND / MICROSECOND;
  return (struct timespec){time.tv_sec, is_valid ? time.tv_usec * MICROSECOND : -1};
}

static struct itimerval to_itimerval(struct itimerspec setting) {
  return (struct itimerval){to_timeval(to_nanoseconds(&setting.it_interval)),
                            to_timeval(to_nanoseconds(&setting.it_value))};
}

REPLACE(int, getitimer, (int which, struct itimerval *out)) {
  struct timer timer;
  if (which != ITIMER_REAL || !out || !get_timer(THE_ALARM, &timer)) return real()->getitimer(which, out);
  *out = to_itimerval(setting_of(&timer));
  return 0;
}

REPLACE(int, setitimer, (int which, const struct itimerval *given, struct itimerval *before)) {
  if (which != ITIMER_REAL) return real()->setitimer(which, given, before);
  struct timer timer;
  if (!get_timer(THE_ALARM, &timer) && !(add_timer(THE_ALARM, CLOCK_MONOTONIC) && get_timer(THE_ALARM, &timer))) {
    return real()->setitimer(which, given, before);
  }
  struct itimerspec old, setting = DISARMED;
  if (given) setting = (struct itimerspec){from_timeval(given->it_interval), from_timeval(given->it_value)};
  if (arm(&timer, false, &setting, &old) != 0) return -1;
  alarm_owner = getpid();
  if (before) *before = to_itimerval(old);
  return 0;
}

REPLACE(unsigned, alarm, (unsigned seconds)) {
  struct itimerval before = {0};
  replaced_setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_sec = seconds}, &before);
  /* As the kernel does, it rounds to the nearest second, but never down to 0. */
  struct timeval left = before.it_value;
  return left.tv_sec + (left.tv_usec >= 500000 || (left.tv_sec == 0 && left.tv_usec > 0));
}

REPLACE(useconds_t, ualarm, (useconds_t first, useconds_t interval)) {
  struct itimerval before, setting = {.it_interval.tv_usec = interval, .it_value.tv_usec = first};
  if (replaced_setitimer(ITIMER_REAL, &setting, &before) != 0) return -1;
  return before.it_value.tv_sec * (SECOND / MICROSECOND) + before.it_value.tv_usec;
}

bool lend_alarm(void) {
  struct itimerval setting = {0};
  if (alarm_owner == getpid()) replaced_getitimer(ITIMER_REAL, &setting);
  if (!timerisset(&setting.it_value)) return false;
  set_timer(THE_ALARM, NEVER, 0);
  return real()->setitimer(ITIMER_REAL, &setting, NULL) == 0;
}

void take_back_alarm(void) {
  struct itimerval setting = {0};
  real()->setitimer(ITIMER_REAL, &(struct itimerval){0}, &setting);
  if (timerisset(&setting.it_value)) replaced_setitimer(ITIMER_REAL, &setting, NULL);
}

/* POSIX timers */

static struct timer_name posix_timer(timer_t id) { return (struct timer_name){POSIX_TIMER, (intptr_t)id}; }

REPLACE(int, timer_create, (clockid_t clock, struct sigevent *event, timer_t *id)) {
  int result = real()->timer_create(clock, event, id);
  if (result != 0 || !is_board_clock(clock) || add_timer(posix_timer(*id), clock)) return result;
  real()->timer_delete(*id);
  return fail_with(EAGAIN);
}

REPLACE(int, timer_delete, (timer_t id)) {
  remove_timer(posix_timer(id));
  return real()->timer_delete(id);
}

REPLACE(int, timer_settime, (timer_t id, int flags, const struct itimerspec *setting, struct itimerspec *before)) {
  struct timer timer;
  if (!get_timer(posix_timer(id), &timer)) return real()->timer_settime(id, flags, setting, before);
  return arm(&timer, flags & TIMER_ABSTIME, setting, before);
}

REPLACE(int, timer_gettime, (timer_t id, struct itimerspec *out)) {
  struct timer timer;
  if (!out || !get_timer(posix_timer(id), &timer)) return real()->timer_gettime(id, out);
  *out = setting_of(&timer);
  return 0;
}

REPLACE(int, timer_getoverrun, (timer_t id)) {
  struct timer timer;
  if (!get_timer(posix_timer(id), &timer)) return real()->timer_getoverrun(id);
  return (int)earlier(later((int64_t)timer.expiries - 1, 0), INT_MAX);
}

/* Timer files */

static struct timer_name timer_file(int fd) { return (struct timer_name){TIMER_FILE, fd}; }

REPLACE(int, timerfd_create, (int clock, int flags)) {
  int fd = real()->timerfd_create(clock, flags);
  if (fd < 0 || add_timer(timer_file(fd), is_board_clock(clock) ? clock : CLOCK_MONOTONIC)) return fd;
  close(fd);
  return fail_with(EMFILE);
}

/* For a descriptor that was copied or inherited. Only the time of day is ever as large as half of it. */
static bool adopt_timer_file(int fd, const struct itimerspec *setting, struct timer *timer) {
  bool is_time_of_day = setting && setting->it_value.tv_sec > channel()->starts[CLOCK_REALTIME] / SECOND / 2;
  return add_timer(timer_file(fd), is_time_of_day ? CLOCK_REALTIME : CLOCK_MONOTONIC) &&
         get_timer(timer_file(fd), timer);
}

REPLACE(int, timerfd_settime, (int fd, int flags, const struct itimerspec *setting, struct itimerspec *before)) {
  struct timer timer;
  struct itimerspec old;
  if (timerfd_gettime(fd, &old) != 0) return -1;
  if (!get_timer(timer_file(fd), &timer) && !adopt_timer_file(fd, setting, &timer)) return fail_with(ENOMEM);
  int result = arm(&timer, flags & TFD_TIMER_ABSTIME, setting, NULL);
  if (result == 0 && before) *before = old;
  return result;
}

REPLACE(int, timerfd_gettime, (int fd, struct itimerspec *out)) {
  struct timer timer;
  if (real()->timerfd_gettime(fd, out) != 0) return -1;
  if (get_file_timer(out, &timer)) *out = setting_of(&timer);
  return 0;
}
