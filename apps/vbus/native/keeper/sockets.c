/* The sockets that the library has reported, and whether each leads out of the run. */
#include "keeper.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A socket for which there is no room is unknown, and a wait on it goes at the real rate. */
#define MAX_SOCKETS 4096
#define MAX_OWN_PORTS 8192

struct socket {
  struct socket_facts facts;
  /* TO_SERVER until the other end is found. */
  enum tie tie;
  bool is_open;
};

static struct socket sockets[MAX_SOCKETS];
static size_t socket_count, sweep_at = MAX_SOCKETS / 16;
static uint32_t reports_taken;
/* The TCP ports on which vbus listens. The first is that of the control API. */
static int own_ports[MAX_OWN_PORTS];
static size_t own_port_count;

EXPORT void keeper_add_tcp_port(int port) {
  if (own_port_count < MAX_OWN_PORTS) own_ports[own_port_count++] = port;
}

static struct socket *find_socket(uint64_t inode) {
  for (size_t index = socket_count; index-- > 0;) {
    if (sockets[index].facts.inode == inode) return &sockets[index];
  }
  return NULL;
}

static void mark_open_sockets(const struct process *process) {
  int folder = openat(process->folder, "fd", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  DIR *files = folder < 0 ? NULL : fdopendir(folder);
  if (!files) return;
  for (struct dirent *entry; (entry = readdir(files));) {
    char link[32] = "";
    if (readlinkat(folder, entry->d_name, link, sizeof link - 1) < 0) continue;
    if (strncmp(link, "socket:[", strlen("socket:[")) != 0) continue;
    struct socket *socket = find_socket(strtoull(link + strlen("socket:["), NULL, 10));
    if (!socket) continue;
    socket->is_open = true;
    socket->facts.process = process->id;
    socket->facts.fd = (int)strtol(entry->d_name, NULL, 10);
  }
  closedir(files);
}

static bool is_where_it_was(const struct socket *socket) {
  char path[48];
  struct stat file;
  snprintf(path, sizeof path, "/proc/%d/fd/%d", socket->facts.process, socket->facts.fd);
  return stat(path, &file) == 0 && S_ISSOCK(file.st_mode) && file.st_ino == socket->facts.inode;
}

/* Forgets the sockets that nobody has any more, and finds those that have been copied or inherited. */
static void sweep(void) {
  for (size_t index = 0; index < socket_count; index++) sockets[index].is_open = false;
  for (size_t index = 0; index < process_count; index++) mark_open_sockets(processes[index]);
  size_t kept = 0;
  for (size_t index = 0; index < socket_count; index++) {
    /* Its process may be newer than the list. */
    if (sockets[index].is_open || is_where_it_was(&sockets[index])) sockets[kept++] = sockets[index];
  }
  socket_count = kept;
  sweep_at = earlier((int64_t)kept + MAX_SOCKETS / 16, MAX_SOCKETS);
}

static void take_report(struct socket_facts facts) {
  struct socket *socket = find_socket(facts.inode);
  if (facts.kind == SOCKET_GOT_TIMEOUT) {
    if (socket) socket->facts.has_timeout = facts.has_timeout;
    return;
  }
  if (!socket && socket_count < MAX_SOCKETS) socket = &sockets[socket_count++];
  bool is_private = facts.kind == SOCKET_PAIR || facts.kind == SOCKET_LISTENER;
  if (socket) *socket = (struct socket){facts, .tie = is_private ? TO_PROGRAM : TO_SERVER};
}

/* Whether the program has the other end of a connection, or the listener that it went to. */
static bool has_other_end(const struct socket_facts *connection) {
  for (size_t index = socket_count; index-- > 0;) {
    const struct socket_facts *other = &sockets[index].facts;
    if (other->local_port != connection->peer) continue;
    if (other->kind == SOCKET_LOOPBACK && other->peer == connection->local_port) return true;
    if (other->kind == SOCKET_LISTENER && is_where_it_was(&sockets[index])) return true;
  }
  return false;
}

static enum tie tie_of(const struct socket_facts *facts) {
  if (facts->kind == SOCKET_UNIX && facts->peer == getpid()) return TO_PORT;
  if (facts->kind == SOCKET_UNIX && facts->peer > 0) {
    /* A server of the program's may have put itself in the background, and left the process that listened behind. */
    bool has_ended = getpgid(facts->peer) < 0 && errno == ESRCH;
    return is_in_tree(facts->peer) || has_ended ? TO_PROGRAM : TO_SERVER;
  }
  if (facts->kind != SOCKET_LOOPBACK) return TO_SERVER;
  for (size_t index = 0; index < own_port_count; index++) {
    if (own_ports[index] == facts->peer) return index == 0 ? TO_CONTROL_API : TO_PORT;
  }
  return has_other_end(facts) ? TO_PROGRAM : TO_SERVER;
}

void take_socket_reports(void) {
  static uint32_t next;
  uint32_t reported = channel->sockets_reported;
  if (reported == reports_taken) return;
  reports_taken = reported;
  uint32_t first = next;
  for (uint32_t count = 0; count < SOCKET_REPORT_COUNT; count++) {
    struct socket_report *report = &channel->sockets[(first + count) % SOCKET_REPORT_COUNT];
    if (!report->is_ready) continue;
    take_report(report->facts);
    report->is_ready = false;
    next = first + count + 1;
  }
  for (size_t index = 0; index < socket_count; index++) {
    if (sockets[index].tie == TO_SERVER) sockets[index].tie = tie_of(&sockets[index].facts);
  }
  if (socket_count >= sweep_at) sweep();
}

struct file examine_socket(uint64_t inode) {
  const struct socket *socket = find_socket(inode);
  return socket ? (struct file){socket->tie, socket->facts.has_timeout} : (struct file){.tie = TO_UNKNOWN};
}

pid_t find_outside_connection(void) {
  for (bool has_swept = false;; has_swept = true) {
    bool has_moved = false;
    for (size_t index = 0; index < socket_count; index++) {
      struct socket *socket = &sockets[index];
      if (socket->tie == TO_SERVER) socket->tie = tie_of(&socket->facts);
      if (socket->tie != TO_SERVER) continue;
      if (is_where_it_was(socket)) return socket->facts.process;
      has_moved = true;
    }
    if (!has_moved || has_swept) return 0;
    sweep();
  }
}
