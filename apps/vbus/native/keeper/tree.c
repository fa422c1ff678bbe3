/* Lists the program's processes and threads. vbus adopts orphans, so that none of them can leave the tree. */
#include "keeper.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MAX_OWN_CHILDREN 256

struct process *processes[MAX_THREADS];
struct thread *threads[MAX_THREADS];
size_t process_count, thread_count;

/* vbus's children that Node has started and will wait for. One of them is the program. */
static pid_t own_children[MAX_OWN_CHILDREN], program;
static size_t own_child_count;
static int own_children_file = -1, last_id_file = -1;
/* The id of the machine's newest thread when the lists were made. */
static long listed_at;
static bool is_trusted, is_complete, has_changed;

EXPORT void keeper_set_children(pid_t program_id, const pid_t *ids, size_t count) {
  program = program_id;
  own_child_count = count < MAX_OWN_CHILDREN ? count : MAX_OWN_CHILDREN;
  for (size_t index = 0; index < own_child_count; index++) own_children[index] = ids[index];
  distrust_lists();
}

bool open_tree(void) {
  own_children_file = open("/proc/thread-self/children", O_RDONLY | O_CLOEXEC);
  last_id_file = open("/proc/sys/kernel/ns_last_pid", O_RDONLY | O_CLOEXEC);
  return own_children_file >= 0 && access("/proc/thread-self/syscall", R_OK) == 0 &&
         prctl(PR_SET_CHILD_SUBREAPER, 1) == 0;
}

static struct process *find_process(pid_t id) {
  for (size_t index = 0; index < process_count; index++) {
    if (processes[index]->id == id) return processes[index];
  }
  return NULL;
}

bool is_in_tree(pid_t id) { return find_process(id) != NULL; }

static void list_process(pid_t id) {
  struct process *process = find_process(id);
  char path[32];
  if (!process) {
    snprintf(path, sizeof path, "/proc/%d", id);
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    has_changed = true;
    if (folder < 0 && errno == ENOENT) return;
    process = folder >= 0 && process_count < MAX_THREADS ? malloc(sizeof *process) : NULL;
    if (!process) {
      close(folder);
      is_complete = false;
      return;
    }
    *process = (struct process){.id = id, .folder = folder, .memory = -1};
    processes[process_count++] = process;
  }
  process->is_listed = true;
}

static void list_thread(struct process *process, pid_t id) {
  for (size_t index = 0; index < thread_count; index++) {
    if (threads[index]->id != id || threads[index]->process != process) continue;
    threads[index]->is_listed = true;
    return;
  }
  struct thread *thread = thread_count < MAX_THREADS ? malloc(sizeof *thread) : NULL;
  if (!thread) {
    is_complete = false;
    return;
  }
  *thread = (struct thread){id, process, .call_file = -1, .state_file = -1, .is_listed = true, .deadline = NEVER};
  threads[thread_count++] = thread;
  has_changed = true;
}

static void list_child_of_vbus(pid_t id) {
  for (size_t index = 0; index < own_child_count && id != program; index++) {
    if (own_children[index] == id) return;
  }
  /* Nobody else waits for an orphan that has ended. */
  if (id != program && waitpid(id, NULL, WNOHANG) == id)
    has_changed = true;
  else
    list_process(id);
}

static void list_children(int file, void (*list)(pid_t)) {
  static char text[MAX_THREADS * sizeof "4194304"];
  ssize_t length = read_text(file, text, sizeof text);
  if (length == sizeof text - 1) is_complete = false;
  for (char *rest = text; length > 0 && *rest;) {
    pid_t id = (pid_t)strtol(rest, &rest, 10);
    if (id <= 0) break;
    list(id);
  }
}

/* A process that has ended has no folder of threads. */
static void list_threads(struct process *process) {
  int folder = openat(process->folder, "task", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  DIR *tasks = folder < 0 ? NULL : fdopendir(folder);
  if (!tasks && errno != ENOENT && errno != ESRCH) is_complete = false;
  process->is_listed = tasks != NULL;
  for (struct dirent *entry; tasks && (entry = readdir(tasks));) {
    pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
    if (id <= 0) continue;
    list_thread(process, id);
    char path[32];
    snprintf(path, sizeof path, "%d/children", id);
    int children = openat(folder, path, O_RDONLY | O_CLOEXEC);
    if (children < 0 && errno != ENOENT && errno != ESRCH) is_complete = false;
    if (children < 0) continue;
    list_children(children, list_process);
    close(children);
  }
  if (tasks) closedir(tasks);
}

static void drop_unlisted(void) {
  for (size_t index = thread_count; index-- > 0;) {
    struct thread *thread = threads[index];
    if (thread->is_listed) continue;
    has_changed = true;
    free_waits(thread->id);
    close(thread->call_file);
    close(thread->state_file);
    free(thread);
    threads[index] = threads[--thread_count];
  }
  for (size_t index = process_count; index-- > 0;) {
    struct process *process = processes[index];
    if (process->is_listed) continue;
    close(process->folder);
    close(process->memory);
    free(process);
    processes[index] = processes[--process_count];
  }
}

static void unlist_all(void) {
  for (size_t index = 0; index < thread_count; index++) threads[index]->is_listed = false;
  for (size_t index = 0; index < process_count; index++) processes[index]->is_listed = false;
}

enum listing list_tree(void) {
  char text[24];
  long last_id = read_text(last_id_file, text, sizeof text) > 0 ? strtol(text, NULL, 10) : 0;
  if (is_trusted && last_id > 0 && last_id == listed_at) return is_complete ? UNCHANGED : TOO_LARGE;
  listed_at = last_id;
  is_trusted = has_changed = false;
  is_complete = true;
  unlist_all();
  list_children(own_children_file, list_child_of_vbus);
  /* Children join the end of the list, and have their turn there. One that has been listed before stays while it lives.
   */
  for (size_t index = 0; index < process_count; index++) list_threads(processes[index]);
  drop_unlisted();
  if (!is_complete) return TOO_LARGE;
  return has_changed ? CHANGED : UNCHANGED;
}

void trust_lists(void) { is_trusted = true; }
void distrust_lists(void) { is_trusted = false; }

int64_t take_processor_time(void) {
  /* How Linux makes the id of a process's clock. clock_getcpuclockid would spend a system call on it. */
  enum { EXACT_TIME = 2, KIND_BITS = 3 };
  int64_t used = 0;
  for (size_t index = 0; index < process_count; index++) {
    struct process *process = processes[index];
    int64_t total = read_clock((clockid_t)(~(unsigned)process->id << KIND_BITS | EXACT_TIME));
    if (total < 0) {
      /* It has ended, and so it has run. */
      distrust_lists();
      total = process->processor_time + 1;
    }
    used += later(total - process->processor_time, 0);
    process->processor_time = total;
  }
  return used;
}

void close_tree(void) {
  prctl(PR_SET_CHILD_SUBREAPER, 0);
  unlist_all();
  drop_unlisted();
  close(own_children_file);
  close(last_id_file);
}
