/*
 * Turns a loop such as `while not port.in_waiting: pass` into naps, so that time can jump.
 *
 * A nap ends as soon as bytes come, and the look that took it still finds nothing. So the loop checks its own timeout
 * at the moment when the bytes came, as it would have in real time, and finds them with its next look.
 */
#include "library.h"

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define IS_ONLY_THREAD __libc_single_threaded
#else
#define IS_ONLY_THREAD false
#endif

/* This many empty looks in a row are a spin. */
#define SPIN_LOOKS 16
/* More processor time than this between two looks is work, and more board time is a wait. */
#define MAX_WORK_BETWEEN (25 * MICROSECOND)
#define MAX_TIME_BETWEEN (6 * MILLISECOND)
/* A loop that counts its looks gives up soon, and naps would make it patient. So a thread must first show that it is.
 */
#define PATIENCE SECOND
#define FIRST_NAP (60 * MICROSECOND)
#define NAP_GROWTH 4
/* How late a loop can notice that its time is up, or that another thread has set a flag. */
#define LONGEST_NAP MILLISECOND
/* For a loop that watches neither a clock nor another thread. */
#define LONGEST_LONE_NAP (50 * MILLISECOND)

PER_THREAD struct {
  uint64_t looks;
  int64_t began;
  int64_t nap;
  /* As of the last look. */
  int64_t board_time, processor_time;
  uint64_t clock_reads;
  /* The keeper has seen this spin asleep, and so knows of all that the thread has written. */
  bool has_napped;
} spin;
/* The thread has spun until bytes came, or for PATIENCE. */
PER_THREAD bool is_patient;

/* A bit for each of the first descriptors that the program has written to with write(), rather than through stdio. */
PER_THREAD uint64_t written_files;

static uint64_t bit_of(int fd) { return fd >= 0 && fd < 64 ? UINT64_C(1) << fd : 0; }

static void note_write(int fd) {
  written_files |= bit_of(fd);
  spin.has_napped = false;
}

REPLACE(ssize_t, write, (int fd, const void *bytes, size_t count)) {
  note_write(fd);
  return real()->write(fd, bytes, count);
}

REPLACE(ssize_t, writev, (int fd, const struct iovec *parts, int count)) {
  note_write(fd);
  return real()->writev(fd, parts, count);
}

static void mark_look(void) {
  spin.board_time = board_now();
  spin.processor_time = real_now(CLOCK_THREAD_CPUTIME_ID);
  spin.clock_reads = clock_read_count();
}

void end_nap(void) {
  spin.has_napped = true;
  mark_look();
}

void end_spin(bool found) {
  if (found && spin.looks >= SPIN_LOOKS) is_patient = true;
  spin.looks = 0;
}

int64_t nap_after_empty_look(int fd) {
  if (is_released()) return 0;
  __typeof__(spin) last = spin;
  mark_look();
  bool has_waited = spin.board_time - last.board_time > MAX_TIME_BETWEEN;
  if (spin.looks == 0 || has_waited) spin.began = spin.board_time;
  if (has_waited || spin.processor_time - last.processor_time > MAX_WORK_BETWEEN) spin.looks = 0;
  if (++spin.looks < SPIN_LOOKS) {
    spin.nap = 0;
    spin.has_napped = false;
    return 0;
  }
  if (spin.board_time - spin.began > PATIENCE) is_patient = true;
  if (!is_patient) return 0;
  int64_t longest = IS_ONLY_THREAD && spin.clock_reads == last.clock_reads ? LONGEST_LONE_NAP : LONGEST_NAP;
  spin.nap = earlier(later(spin.nap * NAP_GROWTH, FIRST_NAP), longest);
  int64_t deadline = spin.board_time + spin.nap;
  if (!spin.has_napped || !(written_files & bit_of(fd)) || deadline >= channel()->nap_horizon) return deadline;
  raise_time(&channel()->now, spin.board_time = deadline);
  return 0;
}
