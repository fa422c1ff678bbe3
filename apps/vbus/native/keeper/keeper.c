/* What vbus calls: making the channel, looking at the program, moving time and waking threads. */
#include "keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* A thread moves time by itself only this far past the keeper, which may not yet know of a command that it has sent. */
#define MAX_LEAD (10 * MILLISECOND)
#define KILL_PATIENCE (5 * SECOND)

struct channel *channel;
static int channel_file = -1;
/* The keeper's own copy of board time. */
static int64_t now;
static int64_t deadline = NEVER, horizon;
/* The furthest that the program has ever been allowed to move time by itself. */
static int64_t granted;
static struct survey last;

int64_t read_clock(clockid_t clock) {
  struct timespec time;
  return clock_gettime(clock, &time) == 0 ? time.tv_sec * SECOND + time.tv_nsec : -1;
}

ssize_t read_text(int fd, char *text, size_t room) {
  /* /proc hands out a long file a page at a time. */
  enum { SURELY_ALL = 2048 };
  size_t length = 0;
  for (ssize_t count = SURELY_ALL; count >= SURELY_ALL && length < room - 1; length += count) {
    count = pread(fd, text + length, room - 1 - length, (off_t)length);
    if (count < 0) return -1;
  }
  text[length] = '\0';
  return (ssize_t)length;
}

static void publish(void) {
  channel->horizon = horizon;
  channel->heartbeat = read_clock(CLOCK_MONOTONIC);
  raise_time(&channel->now, now);
}

/* Returns the channel's descriptor, 0 if the kernel does not show what the keeper needs, or minus an error number. */
EXPORT int keeper_open(void) {
  if (!open_tree()) return 0;
  open_files();
  /* The seals keep the program from shrinking the file, which would crash vbus at its next read. */
  channel_file = memfd_create(CHANNEL_NAME, MFD_CLOEXEC | MFD_ALLOW_SEALING);
  if (channel_file < 0 || ftruncate(channel_file, sizeof *channel) != 0 ||
      fcntl(channel_file, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
    return -errno;
  }
  channel = mmap(NULL, sizeof *channel, PROT_READ | PROT_WRITE, MAP_SHARED, channel_file, 0);
  if (channel == MAP_FAILED) return -errno;
  channel->magic = CHANNEL_MAGIC;
  for (clockid_t clock = 0; clock < CLOCK_COUNT; clock++) channel->starts[clock] = read_clock(clock);
  restart_stretch(now);
  publish();
  return channel_file;
}

/* The program moves time too, by its reads of the clock and by its work. More than that is damage, and is undone. */
static void take_time(void) {
  static int64_t taken_at;
  int64_t real_time = read_clock(CLOCK_MONOTONIC), seen = channel->now;
  int64_t most = later(now, granted) + earlier(real_time - taken_at, SECOND);
  taken_at = real_time;
  if (seen < now || seen > most)
    channel->now = now;
  else
    now = seen;
  if (channel->is_released) channel->is_released = false;
}

/* A look's flags, its states, and the places in its result. src/board-time/keeper.ts has the same lists. */
enum { HAS_WORK = 1, IS_ANSWERING = 2, IS_ADVANCING = 4 };
enum { WAITING, WORKING, IN_DOUBT, IDLE };
enum { STATE, NOW, ALLOWED, DEADLINE, INPUT };

static int state_of(const struct survey *survey) {
  if (survey->doubt) return survey->is_idle ? IDLE : IN_DOUBT;
  return survey->is_unsettled ? WORKING : WAITING;
}

static double to_number(int64_t time) { return time == NEVER ? __builtin_inf() : (double)time; }

/* A time that JavaScript cannot hold exactly is rounded up, so that going there does reach it. */
static double to_number_above(int64_t time) {
  double number = to_number(time);
  return time < INT64_MAX / 2 && (int64_t)number < time ? number * (1 + 0x1p-52) : number;
}

static int64_t from_number(double time) { return time < (double)(INT64_MAX / 2) ? (int64_t)time : NEVER; }

EXPORT void keeper_look(int flags, double *result) {
  struct circumstances circumstances = {flags & HAS_WORK, flags & IS_ANSWERING, flags & IS_ADVANCING};
  last = survey_at_rest(circumstances);
  take_time();
  deadline = later(last.deadline, now);
  /* Only after the survey does an empty port show that all has been taken in. */
  int input = poll_own_files(0);
  circumstances.has_work |= input != 0;
  result[ALLOWED] = to_number(time_allowed(&last, circumstances, now));
  result[STATE] = state_of(&last);
  result[NOW] = to_number(now);
  result[DEADLINE] = to_number_above(deadline);
  result[INPUT] = input;
}

/* Waits up to `timeout` for vbus to have input, and returns which kinds it has. */
EXPORT int keeper_poll(double timeout) { return poll_own_files(from_number(timeout)); }

/* Moves board time. `next_event` is the boards' first after that. */
EXPORT void keeper_set_time(double time, double next_event) {
  int64_t next = earlier(from_number(time), INT64_MAX / 2);
  count_time(now, next);
  now = later(now, next);
  horizon = earlier(earlier(from_number(next_event), deadline > now ? deadline : NEVER), now + MAX_LEAD);
  int64_t naps = nap_horizon(&last, now, from_number(next_event));
  channel->nap_horizon = naps;
  granted = later(granted, later(horizon, naps));
  publish();
}

/* The thread is one that the last look found in the tree, asleep in the library. */
static void wake(struct thread *thread) {
  syscall(SYS_tgkill, thread->process->id, thread->id, WAKE_SIGNAL);
  thread->woken_serial = thread->wait_serial;
  thread->deadline = NEVER;
  expect_work(thread->id);
}

/* Wakes the threads whose deadlines have come, and returns how many. */
EXPORT int keeper_wake(void) {
  int count = 0;
  for (size_t index = 0; index < thread_count; index++) {
    if (threads[index]->deadline > now) continue;
    wake(threads[index]);
    count++;
  }
  return count;
}

/* Lets the program off the time that its work has taken so far. */
EXPORT void keeper_forgive(void) { restart_stretch(now); }

/* Why the last look did not allow a jump: a process's name, a line feed, and the rest of a sentence. */
EXPORT const char *keeper_reason(void) {
  static char text[256];
  char path[32], name[32] = "";
  snprintf(path, sizeof path, "/proc/%d/comm", last.doubt || !last.running ? last.doubted : last.running->process->id);
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  read_text(fd, name, sizeof name);
  close(fd);
  name[strcspn(name, "\n")] = '\0';
  snprintf(text, sizeof text, "%s\n%s", name, last.doubt ? last.doubt : "computed");
  return text;
}

/* A process can start another as it dies, so this goes on until none is left, or one has proved that it cannot be
 * killed. */
EXPORT void keeper_kill(void) {
  last.running = NULL;
  for (int64_t end = read_clock(CLOCK_MONOTONIC) + KILL_PATIENCE; read_clock(CLOCK_MONOTONIC) < end;) {
    distrust_lists();
    bool is_over = list_tree() != CHANGED;
    for (size_t index = 0; index < thread_count; index++) {
      threads[index]->deadline = NEVER;
      if (read_call(threads[index]).state == ENDED) continue;
      is_over = false;
      syscall(SYS_tgkill, threads[index]->process->id, threads[index]->id, SIGKILL);
    }
    if (is_over) return;
    nanosleep(&(struct timespec){.tv_nsec = MILLISECOND}, NULL);
  }
}

/* What is left of the program goes on at the real rate. */
EXPORT void keeper_close(void) {
  survey_tree((struct circumstances){0}, false);
  publish();
  channel->is_released = true;
  for (size_t index = 0; index < thread_count; index++) {
    if (threads[index]->deadline != NEVER) wake(threads[index]);
  }
  close_tree();
  munmap(channel, sizeof *channel);
  close(channel_file);
}
