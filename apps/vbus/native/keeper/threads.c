/* What the kernel says of one thread, and the thread's own entry in the channel. */
#include "keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How much stack the C library, and any library between it and ours, may use on the way to a system call. */
#define MAX_CALL_DEPTH 8192

static ssize_t read_thread_file(const struct thread *thread, int *fd, const char *name, char *text, size_t room) {
  if (*fd < 0) {
    char path[48];
    snprintf(path, sizeof path, "task/%d/%s", thread->id, name);
    *fd = openat(thread->process->folder, path, O_RDONLY | O_CLOEXEC);
  }
  return *fd < 0 ? -1 : read_text(*fd, text, room);
}

/* The letter that `ps` shows, or X for a thread that is gone. */
static char state_of(struct thread *thread) {
  char text[128];
  if (read_thread_file(thread, &thread->state_file, "stat", text, sizeof text) < 0) {
    return errno == ENOENT || errno == ESRCH ? 'X' : '?';
  }
  const char *name_end = strrchr(text, ')');
  return name_end && name_end[1] ? name_end[2] : '?';
}

bool sleeps_lightly(struct thread *thread) { return state_of(thread) == 'S'; }

/* The file says "running", or else the call's number, its six arguments and the stack pointer. -1 is no call. */
struct call read_call(struct thread *thread) {
  char text[256], *rest = text;
  ssize_t length = read_thread_file(thread, &thread->call_file, "syscall", text, sizeof text);
  if (length > 0 && text[0] == 'r') return (struct call){.state = RUNNING};
  struct call call = {.state = IN_CALL, .number = length > 0 ? strtol(text, &rest, 10) : -1};
  if (call.number >= 0) {
    for (size_t index = 0; index < 6; index++) call.arguments[index] = strtoull(rest, &rest, 16);
    call.stack = strtoull(rest, NULL, 16);
    if (call.stack != 0) return call;
  }
  char state = state_of(thread);
  if (state == 'Z' || state == 'X') return (struct call){.state = ENDED};
  if (state == 'R') return (struct call){.state = RUNNING};
  return (struct call){.state = length > 0 ? NOT_IN_CALL : HIDDEN};
}

static uint64_t find_channel(const struct process *process) {
  int fd = openat(process->folder, "maps", O_RDONLY | O_CLOEXEC);
  FILE *maps = fd < 0 ? NULL : fdopen(fd, "r");
  uint64_t address = 0;
  for (char line[512]; maps && address == 0 && fgets(line, sizeof line, maps);) {
    if (strstr(line, "/memfd:" CHANNEL_NAME)) address = strtoull(line, NULL, 16);
  }
  if (maps) (void)fclose(maps);
  return address;
}

/* The memory file belongs to the program that ran when it was opened, and reads as empty after an exec. */
bool has_library(struct process *process) {
  if (process->was_checked) return process->channel_address != 0;
  process->was_checked = true;
  char byte;
  if (process->memory >= 0 && pread(process->memory, &byte, 1, (off_t)process->channel_address) == 1) return true;
  close(process->memory);
  process->memory = openat(process->folder, "mem", O_RDONLY | O_CLOEXEC);
  process->channel_address = find_channel(process);
  return process->channel_address != 0;
}

static struct wait *choice_of(pid_t thread, int choice) { return &channel->waits[(thread + choice) % WAIT_COUNT]; }

bool find_wait(const struct thread *thread, const struct call *call, struct wait *wait) {
  for (int choice = 0; choice < WAIT_CHOICES; choice++) {
    const struct wait *entry = choice_of(thread->id, choice);
    if (entry->thread != thread->id) continue;
    memcpy(wait, entry, sizeof *wait);
    /* Only the copy may be used from here on: the program can change the entry at any moment. */
    atomic_signal_fence(memory_order_seq_cst);
    if (wait->frame >= call->stack && wait->frame - call->stack < MAX_CALL_DEPTH) return true;
  }
  return false;
}

void free_waits(pid_t thread) {
  for (int choice = 0; choice < WAIT_CHOICES; choice++) {
    int32_t owner = thread;
    atomic_compare_exchange_strong(&choice_of(thread, choice)->thread, &owner, 0);
  }
}
