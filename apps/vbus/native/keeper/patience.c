/*
 * Waits for the program to come to rest. This decides only how soon a jump is made, and never whether.
 *
 * Spinning answers soonest while the program has a processor of its own. On a busy machine it is in the program's way,
 * so each spin that comes to nothing makes the keeper sleep through more of the waits that follow.
 */
#include "keeper.h"

#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* After this long the program is reported as working. */
#define PATIENCE MILLISECOND
#define LONGEST_SPIN (300 * MICROSECOND)
#define MOST_SKIPPED_SPINS 256
/* Only the library's waits ring the bell, so the keeper also looks this often at first, and then ever less. */
#define SHORTEST_PAUSE (15 * MICROSECOND)

/* The thread that is most likely to be running. */
static pid_t suspect;
static int64_t rested_at;
static int spins_to_skip, penalty;

void expect_work(pid_t thread) {
  suspect = thread;
  rested_at = read_clock(CLOCK_MONOTONIC);
}

static bool suspect_runs(void) {
  for (size_t index = 0; index < thread_count; index++) {
    if (threads[index]->id == suspect) return read_call(threads[index]).state == RUNNING;
  }
  return false;
}

static void spin_until_bell(uint32_t heard, int64_t end) {
  while (channel->bell == heard && read_clock(CLOCK_MONOTONIC) < end) {
#ifdef __x86_64__
    for (int count = 0; count < 8; count++) __builtin_ia32_pause();
#endif
  }
}

static void sleep_until_bell(uint32_t heard, int64_t duration) {
  /* Linux would add 50 microseconds. The program has been started by now, and does not inherit this. */
  static bool is_exact;
  if (!is_exact) is_exact = prctl(PR_SET_TIMERSLACK, MICROSECOND) == 0;
  channel->keeper_sleeps = true;
  syscall(SYS_futex, &channel->bell, FUTEX_WAIT, heard, &(struct timespec){.tv_nsec = duration});
  channel->keeper_sleeps = false;
}

static void judge_spin(bool has_paid) {
  penalty = has_paid ? penalty / 2 : (int)earlier(2 * penalty + 1, MOST_SKIPPED_SPINS);
  spins_to_skip = has_paid ? 0 : penalty / 2;
}

struct survey survey_at_rest(struct circumstances circumstances) {
  int64_t began = read_clock(CLOCK_MONOTONIC), used = 0, rang_at = rested_at;
  bool may_spin = spins_to_skip == 0 && began - rested_at < LONGEST_SPIN, has_spun = false;
  if (spins_to_skip > 0) spins_to_skip--;
  for (uint32_t heard = channel->bell;;) {
    int64_t real_time = read_clock(CLOCK_MONOTONIC);
    bool is_last = real_time - began >= PATIENCE;
    if (is_last || !suspect_runs()) {
      struct survey survey = survey_tree(circumstances, !is_last);
      survey.processor_time = used += survey.processor_time;
      suspect = survey.running ? survey.running->id : 0;
      bool is_at_rest = !survey.running && !survey.is_unsettled;
      if (is_at_rest) rested_at = read_clock(CLOCK_MONOTONIC);
      if (has_spun && (is_at_rest || is_last)) judge_spin(is_at_rest && real_time - began < LONGEST_SPIN);
      if (is_at_rest || is_last) return survey;
      if (!survey.running) continue;
    }
    /* A thread that has just rung is about to sleep. */
    int64_t pause = earlier(later((real_time - rang_at) / 2, SHORTEST_PAUSE), PATIENCE);
    if (may_spin && real_time - began < LONGEST_SPIN) {
      has_spun = true;
      if (rang_at <= began || real_time - rang_at > SHORTEST_PAUSE) spin_until_bell(heard, real_time + SHORTEST_PAUSE);
    } else {
      sleep_until_bell(heard, pause);
    }
    if (heard != channel->bell) rang_at = read_clock(CLOCK_MONOTONIC);
    heard = channel->bell;
  }
}
