/* The program's clocks: each is board time plus a fixed start. */
#include "library.h"

/* Each read moves time on by this much, so that two reads never agree. */
#define READ_COST 5
/* A thread works out what its computing has cost at most this often, in real time. */
#define CHARGE_INTERVAL (20 * MICROSECOND)
/* A thread that reads the clock this often without a wait is watching it, and none of its time is free. */
#define WATCHING_READS 500
/* A wait of over a century is one that was not meant to end. */
#define MAX_SECONDS (INT64_C(200) * 365 * 86400)
#define MAX_WAIT (INT64_C(100) * 365 * 86400 * SECOND)

/* Where the thread's present stretch of work began. */
PER_THREAD struct {
  uint64_t stretch;
  int64_t board_time;
  int64_t real_time;
  int64_t processor_time;
  uint64_t read_count;
} start;
PER_THREAD int64_t charged_at;
PER_THREAD uint64_t read_count;

bool is_board_clock(clockid_t clock) {
  return (clock >= 0 && clock <= CLOCK_BOOTTIME && clock != CLOCK_PROCESS_CPUTIME_ID &&
          clock != CLOCK_THREAD_CPUTIME_ID) ||
         clock == CLOCK_TAI;
}

bool is_valid_time(const struct timespec *time) {
  return time && time->tv_sec >= 0 && time->tv_nsec >= 0 && time->tv_nsec < SECOND;
}

int64_t to_nanoseconds(const struct timespec *time) {
  return time->tv_sec > MAX_SECONDS ? NEVER : time->tv_sec * SECOND + time->tv_nsec;
}

struct timespec to_timespec(int64_t nanoseconds) {
  return (struct timespec){nanoseconds / SECOND, nanoseconds % SECOND};
}

struct timeval to_timeval(int64_t nanoseconds) {
  return (struct timeval){nanoseconds / SECOND, nanoseconds % SECOND / MICROSECOND};
}

int64_t real_now(clockid_t clock) {
  struct timespec time = {0};
  real()->clock_gettime(clock, &time);
  return to_nanoseconds(&time);
}

void start_working(void) {
  start.stretch = channel()->stretch;
  start.board_time = channel()->now;
  start.real_time = real_now(CLOCK_MONOTONIC);
  start.processor_time = real_now(CLOCK_THREAD_CPUTIME_ID);
  start.read_count = read_count;
}

/* The keeper sees processor time only at the kernel's ticks, so a thread that looks at the time adds its own. */
static void charge_work(int64_t real_time) {
  struct channel *shared = channel();
  if (start.stretch != shared->stretch) return start_working();
  int64_t allowance = read_count - start.read_count > WATCHING_READS ? 0 : shared->allowance;
  /* Processor time costs a system call to read, and is never more than real time. */
  if (real_time - start.real_time <= allowance) return;
  int64_t taken = time_taken(real_now(CLOCK_THREAD_CPUTIME_ID) - start.processor_time, allowance);
  if (taken > 0) raise_time(&shared->now, earlier(start.board_time + taken, shared->horizon));
}

int64_t board_now(void) {
  struct channel *shared = channel();
  int64_t real_time = real_now(CLOCK_MONOTONIC);
  if (real_time - charged_at > CHARGE_INTERVAL) {
    charged_at = real_time;
    check_keeper(real_time);
    if (!is_released()) charge_work(real_time);
  }
  return shared->now + (is_released() ? real_time - shared->heartbeat : 0);
}

static int64_t read_clock(clockid_t clock) {
  read_count++;
  channel()->now += READ_COST;
  return channel()->starts[clock] + board_now();
}

uint64_t clock_read_count(void) { return read_count; }

int64_t deadline_after(int64_t duration) { return duration > MAX_WAIT ? NEVER : board_now() + duration; }

int64_t deadline_at(clockid_t clock, const struct timespec *time) {
  int64_t at = to_nanoseconds(time);
  return at - channel()->starts[clock] > MAX_WAIT ? NEVER : at - channel()->starts[clock];
}

int64_t time_until(int64_t deadline) { return deadline == NEVER ? NEVER : later(deadline - board_now(), 0); }

REPLACE(int, clock_gettime, (clockid_t clock, struct timespec *time)) {
  if (!is_board_clock(clock) || !time) return real()->clock_gettime(clock, time);
  *time = to_timespec(read_clock(clock));
  return 0;
}

REPLACE(int, gettimeofday, (struct timeval * time, void *zone)) {
  struct timeval unused;
  if (zone) real()->gettimeofday(&unused, zone);
  if (time) *time = to_timeval(read_clock(CLOCK_REALTIME));
  return 0;
}

REPLACE(time_t, time, (time_t * out)) {
  time_t seconds = read_clock(CLOCK_REALTIME) / SECOND;
  if (out) *out = seconds;
  return seconds;
}

REPLACE(int, timespec_get, (struct timespec * time, int base)) {
  if (base != TIME_UTC) return 0;
  *time = to_timespec(read_clock(CLOCK_REALTIME));
  return base;
}

/* As in <sys/timeb.h>, which newer C libraries have dropped. */
struct old_time {
  time_t seconds;
  unsigned short milliseconds;
  short zone, is_summer;
};

REPLACE(int, ftime, (struct old_time * out)) {
  int64_t time = read_clock(CLOCK_REALTIME);
  *out = (struct old_time){.seconds = time / SECOND, .milliseconds = time % SECOND / MILLISECOND};
  return 0;
}

/* The result is elapsed time. What it fills in is processor time. */
REPLACE(clock_t, times, (struct tms * used)) {
  if (real()->times(used) == (clock_t)-1) return -1;
  return read_clock(CLOCK_MONOTONIC) / (SECOND / sysconf(_SC_CLK_TCK));
}
