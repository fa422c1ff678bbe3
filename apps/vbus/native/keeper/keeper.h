/*
 * The keeper runs inside vbus under `--clock auto`. It asks the kernel what every thread of the program is doing, and
 * says how far board time may go. rules.c has the rules; the other files gather the facts.
 */
#pragma once
#define _GNU_SOURCE
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "../clock/channel.h"

#define EXPORT __attribute__((visibility("default")))

#pragma GCC visibility push(hidden)

/* keeper.c */

extern struct channel *channel;
int64_t read_clock(clockid_t clock);
/* Reads a file of /proc from its start, as text. Returns its length, or -1. */
ssize_t read_text(int fd, char *text, size_t room);

/* tree.c: the program and all that descends from it. */

#define MAX_THREADS 4096

struct process {
  pid_t id;
  /* Its folder in /proc, which never comes to mean another process. */
  int folder;
  int64_t processor_time;
  /* Its memory, and the channel's address there, once it is known to have the library. */
  int memory;
  uint64_t channel_address;
  /* The present survey has looked for the library. */
  bool was_checked;
  bool is_listed;
};

struct thread {
  pid_t id;
  struct process *process;
  int call_file, state_file;
  bool is_listed, has_ended;
  /* As of the last look: when to wake it, and from which of its waits. */
  int64_t deadline;
  uint64_t wait_serial;
  /* The wait from which it was last woken. */
  uint64_t woken_serial;
};

extern struct process *processes[MAX_THREADS];
extern struct thread *threads[MAX_THREADS];
extern size_t process_count, thread_count;

/* Returns false if this kernel does not show what the keeper needs. */
bool open_tree(void);
void close_tree(void);
enum listing { UNCHANGED, CHANGED, TOO_LARGE };
/* Brings the lists up to date. */
enum listing list_tree(void);
/* Nobody ran while the lists were made and checked, so they hold until a new thread starts on this machine. */
void trust_lists(void);
void distrust_lists(void);
bool is_in_tree(pid_t id);
/* What the tree has used since the last call. */
int64_t take_processor_time(void);

/* threads.c */

struct call {
  enum { RUNNING, IN_CALL, NOT_IN_CALL, ENDED, HIDDEN } state;
  long number;
  uint64_t arguments[6];
  uint64_t stack;
};

struct call read_call(struct thread *thread);
/* Whether it sleeps until an event, rather than for the disk, a lock of the kernel or a debugger. */
bool sleeps_lightly(struct thread *thread);
bool has_library(struct process *process);
/* Copies the thread's entry in the channel, if it has one that belongs to this call. */
bool find_wait(const struct thread *thread, const struct call *call, struct wait *wait);
void free_waits(pid_t thread);

/* files.c and sockets.c */

/* Who can end a wait on a file. For several files, the last of these that applies. */
enum tie {
  TO_PROGRAM,
  TO_PORT,
  TO_CONTROL_API,
  TO_UNKNOWN,
  TO_OUTSIDE_PIPE,
  TO_TERMINAL,
  TO_SERVER,
};

struct file {
  enum tie tie;
  /* The kernel would end a plain read or write of it after some real time. */
  bool has_timeout;
};

void open_files(void);
/* `room` is the size of the read that waits on it, or 0. */
struct file examine_file(const struct process *process, int fd, uint64_t room);
/* Whether a port has input, and whether vbus has anything else to see to. */
enum { PORT_INPUT = 1, OTHER_INPUT = 2 };
int poll_own_files(int64_t timeout);

void take_socket_reports(void);
struct file examine_socket(uint64_t inode);
/* A process that has a connection to the outside open, or 0. */
pid_t find_outside_connection(void);

/* rules.c */

struct survey {
  /* A thread that is running or ready to. */
  struct thread *running;
  /* Something changed during the survey, so what it saw may not hold. */
  bool is_unsettled;
  /* Why it is not sure that everyone waits, and about whom. Null if there is no doubt. */
  const char *doubt;
  pid_t doubted;
  /* The only doubt is that nothing is due. */
  bool is_idle;
  int64_t deadline;
  int64_t processor_time;
};

struct circumstances {
  /* The boards have events to come, or vbus has input to see to. */
  bool has_work;
  /* The control API is working on a call. */
  bool is_answering;
  /* The call is one that passes time. */
  bool is_advancing;
};

/* With `stop_early` it ends at the first thread that runs. */
struct survey survey_tree(struct circumstances circumstances, bool stop_early);
/* How far board time may go from `now`: NEVER for a jump. */
int64_t time_allowed(struct survey *survey, struct circumstances circumstances, int64_t now);
/* How far a spin may go on napping without the keeper. */
int64_t nap_horizon(const struct survey *survey, int64_t now, int64_t next_event);
/* Board time is being moved to `time`. */
void count_time(int64_t now, int64_t time);
/* Nothing is owed for the work so far. */
void restart_stretch(int64_t now);

/* patience.c */

/* Surveys the tree once it has come to rest, or after a millisecond. */
struct survey survey_at_rest(struct circumstances circumstances);
/* This thread has just been woken. */
void expect_work(pid_t thread);

#pragma GCC visibility pop
