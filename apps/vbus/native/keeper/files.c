/* Who is at the other end of a file that the program waits on. */
#include "keeper.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

/* More than the pseudo-terminals that Linux allows by default. */
#define MAX_PORTS 4096
#define MAX_EPOLL_DEPTH 4

struct identity {
  dev_t device;
  ino_t inode;
};

/* vbus's event loop, and then the master of each port. */
static struct pollfd own_files[1 + MAX_PORTS];
static struct identity ports[MAX_PORTS];
static size_t port_count;
/* Standard input, output and error, which the program has from vbus. */
static struct identity inherited[3];
static dev_t pipe_device;

static struct identity identity_of(const struct stat *file) { return (struct identity){file->st_dev, file->st_ino}; }
static bool is_same(struct identity a, struct identity b) { return a.device == b.device && a.inode == b.inode; }

EXPORT void keeper_set_event_loop(int fd) { own_files[0] = (struct pollfd){.fd = fd, .events = POLLIN}; }

EXPORT void keeper_clear_ports(void) { port_count = 0; }

EXPORT void keeper_add_port(int master, const char *path) {
  struct stat file;
  if (port_count == MAX_PORTS || stat(path, &file) != 0) return;
  ports[port_count++] = identity_of(&file);
  own_files[port_count] = (struct pollfd){.fd = master, .events = POLLIN};
}

void open_files(void) {
  struct stat file;
  for (int fd = 0; fd < 3; fd++) {
    if (fstat(fd, &file) == 0) inherited[fd] = identity_of(&file);
  }
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return;
  if (fstat(ends[0], &file) == 0) pipe_device = file.st_dev;
  close(ends[0]);
  close(ends[1]);
}

/* Bytes cross a pseudo-terminal in the background, and a poll of its master waits for those that are on their way. */
int poll_own_files(int64_t timeout) {
  struct timespec duration = {timeout / SECOND, timeout % SECOND};
  int found = ppoll(own_files, 1 + port_count, &duration, NULL);
  if (found < 0) return OTHER_INPUT;
  int ready_ports = found - (own_files[0].revents != 0);
  return (own_files[0].revents ? OTHER_INPUT : 0) | (ready_ports > 0 ? PORT_INPUT : 0);
}

/* With VMIN above 0, the timeout starts only when a byte has come and the read has room for more. */
static bool read_has_timeout(int master, uint64_t room) {
  struct termios settings;
  if (tcgetattr(master, &settings) != 0) return true;
  if (settings.c_lflag & ICANON) return false;
  return settings.c_cc[VMIN] == 0 || (settings.c_cc[VTIME] > 0 && room > 1);
}

static struct file examine_device(struct identity identity, uint64_t room) {
  for (size_t index = 0; index < port_count; index++) {
    if (!is_same(ports[index], identity)) continue;
    return (struct file){TO_PORT, room > 0 && read_has_timeout(own_files[1 + index].fd, room)};
  }
  return (struct file){.tie = TO_TERMINAL};
}

static struct file examine(const struct process *process, int fd, uint64_t room, int depth);

static enum tie tie_of_epoll(const struct process *process, int fd, int depth) {
  char line[256];
  snprintf(line, sizeof line, "fdinfo/%d", fd);
  int info = depth < MAX_EPOLL_DEPTH ? openat(process->folder, line, O_RDONLY | O_CLOEXEC) : -1;
  FILE *lines = info < 0 ? NULL : fdopen(info, "r");
  if (!lines) return TO_UNKNOWN;
  enum tie tie = TO_PROGRAM;
  while (tie < TO_UNKNOWN && fgets(line, sizeof line, lines)) {
    if (strncmp(line, "tfd:", strlen("tfd:")) != 0) continue;
    enum tie other = examine(process, (int)strtol(line + strlen("tfd:"), NULL, 10), 0, depth + 1).tie;
    if (other > tie) tie = other;
  }
  (void)fclose(lines);
  return tie;
}

/* The kernel's own kinds of file, which only their links tell apart. */
static enum tie tie_of_special(const struct process *process, int fd, const char *path, int depth) {
  static const char *const PRIVATE[] = {"anon_inode:[eventfd]", "anon_inode:[timerfd]", "anon_inode:[signalfd]",
                                        "anon_inode:[pidfd]"};
  char link[32] = "";
  if (readlinkat(process->folder, path, link, sizeof link - 1) < 0) return TO_UNKNOWN;
  if (strcmp(link, "anon_inode:[eventpoll]") == 0) return tie_of_epoll(process, fd, depth);
  for (size_t index = 0; index < sizeof PRIVATE / sizeof *PRIVATE; index++) {
    if (strcmp(link, PRIVATE[index]) == 0) return TO_PROGRAM;
  }
  return TO_UNKNOWN;
}

static struct file examine(const struct process *process, int fd, uint64_t room, int depth) {
  char path[24];
  struct stat file;
  snprintf(path, sizeof path, "fd/%d", fd);
  if (fstatat(process->folder, path, &file, 0) != 0) return (struct file){.tie = TO_UNKNOWN};
  if (S_ISCHR(file.st_mode)) return examine_device(identity_of(&file), room);
  if (!S_ISFIFO(file.st_mode) && !S_ISSOCK(file.st_mode)) {
    return (struct file){.tie = tie_of_special(process, fd, path, depth)};
  }
  for (size_t index = 0; index < 3; index++) {
    if (is_same(inherited[index], identity_of(&file))) return (struct file){.tie = TO_OUTSIDE_PIPE};
  }
  if (S_ISSOCK(file.st_mode)) return examine_socket(file.st_ino);
  /* Anyone can open a pipe that has a name. */
  return (struct file){.tie = file.st_dev == pipe_device ? TO_PROGRAM : TO_OUTSIDE_PIPE};
}

struct file examine_file(const struct process *process, int fd, uint64_t room) {
  return examine(process, fd, room, 0);
}
