/*
 * Tells libudev's monitors of unplugs and replugs: a browser lists the ports once, and then only listens.
 * In place of its netlink socket a monitor gets an epoll descriptor, which is readable when that socket is, or when a
 * bus's link has changed. Socket calls fail on it with ENOTSOCK, and only then does this file look any further.
 */
#include "aliases.h"

#include <limits.h>
#include <linux/netlink.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/inotify.h>
#include <sys/socket.h>

/* Monitors that can be open at once. Further ones hear of real devices only. */
#define MAX_MONITORS 32
#define MAX_MESSAGE 8192
#define MAX_EVENT (sizeof(struct inotify_event) + NAME_MAX + 1)
#define UDEV_GROUP 2

struct monitor {
  int shown, netlink, links;
  /* For each adapter, what the monitor was last told. NULL in a free slot. */
  char *plugged;
  /* The adapter whose message is next. It stays while the program only peeks. */
  const struct adapter *changed;
};

static struct monitor monitors[MAX_MONITORS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static int watch(int epoll, int operation, int fd) {
  return epoll_ctl(epoll, operation, fd, &(struct epoll_event){.events = EPOLLIN}) == 0;
}

/* The program closes only the descriptor that it was shown. */
static void free_if_closed(struct monitor *monitor) {
  if (!monitor->plugged || watch(monitor->shown, EPOLL_CTL_MOD, monitor->netlink)) return;
  /* It may have closed all of its descriptors, and have given these numbers to other files. */
  int protocol = 0;
  socklen_t size = sizeof protocol;
  struct sockaddr_nl address = {0};
  socklen_t address_size = sizeof address;
  if (syscall(SYS_getsockopt, monitor->netlink, SOL_SOCKET, SO_PROTOCOL, &protocol, &size) == 0 &&
      syscall(SYS_getsockname, monitor->netlink, &address, &address_size) == 0 && address.nl_family == AF_NETLINK &&
      protocol == NETLINK_KOBJECT_UEVENT) {
    close(monitor->netlink);
    close(monitor->links);
  }
  free(monitor->plugged);
  monitor->plugged = NULL;
}

/* Returns the number of the watch on the folder of the bus's link, which is the same each time. */
static int watch_link(int links, const struct adapter *adapter) {
  char folder[MAX_PLACE];
  snprintf(folder, sizeof folder, "%.*s", (int)(base_name(adapter->link) - adapter->link), adapter->link);
  return inotify_add_watch(links, folder, IN_CREATE | IN_DELETE);
}

static int start(struct monitor *monitor, int netlink) {
  int shown = epoll_create1(EPOLL_CLOEXEC);
  int links = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  char *plugged = malloc(adapter_count);
  if (!plugged || !watch(shown, EPOLL_CTL_ADD, netlink) || !watch(shown, EPOLL_CTL_ADD, links)) {
    close(shown);
    close(links);
    free(plugged);
    return netlink;
  }
  for (size_t index = 0; index < adapter_count; index++) {
    watch_link(links, &adapters[index]);
    plugged[index] = is_plugged(&adapters[index]);
  }
  *monitor = (struct monitor){shown, netlink, links, plugged, NULL};
  return shown;
}

/* Other code may use the socket in ways that an epoll descriptor cannot follow. */
static int is_udev(void *caller) {
  Dl_info found;
  if (!dladdr(caller, &found)) return 0;
  return strstr(base_name(found.dli_fname), "udev") || strstr(base_name(found.dli_fname), "libsystemd");
}

REPLACE(int, socket, (int domain, int type, int protocol)) {
  NEXT(socket);
  if (domain != AF_NETLINK || protocol != NETLINK_KOBJECT_UEVENT || !adapter_count ||
      !is_udev(__builtin_return_address(0))) {
    return next(domain, type, protocol);
  }
  pthread_mutex_lock(&lock);
  struct monitor *unused = NULL;
  for (struct monitor *monitor = monitors; monitor < monitors + MAX_MONITORS; monitor++) {
    free_if_closed(monitor);
    if (!monitor->plugged) unused = monitor;
  }
  int fd = next(domain, type, protocol);
  if (fd >= 0 && unused) fd = start(unused, fd);
  pthread_mutex_unlock(&lock);
  return fd;
}

/* For a call that has just failed. */
static struct monitor *monitor_of(int fd) {
  if (errno != ENOTSOCK) return NULL;
  for (struct monitor *monitor = monitors; monitor < monitors + MAX_MONITORS; monitor++) {
    if (monitor->plugged && monitor->shown == fd && watch(fd, EPOLL_CTL_MOD, monitor->netlink)) return monitor;
  }
  errno = ENOTSOCK;
  return NULL;
}

#define ON_NETLINK(name, parameters, ...)                          \
  REPLACE(int, name, parameters) {                                 \
    NEXT(name);                                                    \
    int result = next(fd, __VA_ARGS__);                            \
    struct monitor *monitor = result < 0 ? monitor_of(fd) : NULL;  \
    return monitor ? next(monitor->netlink, __VA_ARGS__) : result; \
  }

ON_NETLINK(bind, (int fd, const void *address, socklen_t size), address, size)
ON_NETLINK(getsockname, (int fd, void *address, socklen_t *size), address, size)
ON_NETLINK(setsockopt, (int fd, int level, int name, const void *value, socklen_t size), level, name, value, size)
ON_NETLINK(getsockopt, (int fd, int level, int name, void *value, socklen_t *size), level, name, value, size)

/* The least room that is enough takes one event only. The others keep the descriptor readable. */
static int read_one_event(int links, struct inotify_event *event) {
  for (size_t room = sizeof *event; room <= MAX_EVENT; room += sizeof *event) {
    if (read(links, event, room) > 0) return 1;
    if (errno != EINVAL) break;
  }
  return 0;
}

/* Goes by the events, not by the links as they are now, so that an unplug that is already over is told too. */
static const struct adapter *next_change(const struct monitor *monitor) {
  union {
    struct inotify_event event;
    char bytes[MAX_EVENT];
  } next;
  while (read_one_event(monitor->links, &next.event)) {
    for (const struct adapter *adapter = adapters; next.event.len && adapter < adapters + adapter_count; adapter++) {
      if (strcmp(next.event.name, base_name(adapter->link)) != 0) continue;
      if (next.event.wd != watch_link(monitor->links, adapter)) continue;
      int plugged = (next.event.mask & IN_CREATE) && is_plugged(adapter);
      if (plugged != monitor->plugged[adapter - adapters]) return adapter;
    }
  }
  return NULL;
}

/* libudev takes a message only from root, and as a broadcast. */
static void sign(struct msghdr *message) {
  struct sockaddr_nl sender = {.nl_family = AF_NETLINK, .nl_pid = 1, .nl_groups = UDEV_GROUP};
  struct ucred root = {.pid = 1};
  if (message->msg_name && message->msg_namelen >= sizeof sender) memcpy(message->msg_name, &sender, sizeof sender);
  message->msg_flags = 0;
  if (message->msg_controllen < CMSG_SPACE(sizeof root)) return;
  struct cmsghdr *header = CMSG_FIRSTHDR(message);
  *header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof root), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_CREDENTIALS};
  memcpy(CMSG_DATA(header), &root, sizeof root);
  message->msg_controllen = CMSG_SPACE(sizeof root);
}

/* Gives the message about the next change, and returns its size. 0 if nothing has changed. */
static ssize_t tell(struct monitor *monitor, struct msghdr *message, int flags) {
  char bytes[MAX_MESSAGE], path[MAX_PLACE];
  if (!monitor->changed) monitor->changed = next_change(monitor);
  if (!monitor->changed || message->msg_iovlen < 1) return 0;
  char *plugged = &monitor->plugged[monitor->changed - adapters];
  snprintf(path, sizeof path, "%s/%s", monitor->changed->events, *plugged ? "remove" : "add");
  if (!(flags & MSG_PEEK)) {
    *plugged ^= 1;
    monitor->changed = NULL;
  }
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  ssize_t size = read(fd, bytes, sizeof bytes);
  close(fd);
  if (size <= 0) return 0;
  size_t taken = (size_t)size < message->msg_iov->iov_len ? (size_t)size : message->msg_iov->iov_len;
  if (taken > 0) memcpy(message->msg_iov->iov_base, bytes, taken);
  sign(message);
  return flags & MSG_TRUNC ? size : (ssize_t)taken;
}

REPLACE(ssize_t, recvmsg, (int fd, struct msghdr *message, int flags)) {
  NEXT(recvmsg);
  ssize_t result = next(fd, message, flags);
  struct monitor *monitor = result < 0 ? monitor_of(fd) : NULL;
  if (!monitor) return result;
  result = tell(monitor, message, flags);
  return result > 0 ? result : next(monitor->netlink, message, flags);
}

/* A newer libudev first asks for the message's size this way. */
REPLACE(ssize_t, recv, (int fd, void *out, size_t size, int flags)) {
  NEXT(recv);
  ssize_t result = next(fd, out, size, flags);
  if (result >= 0 || !monitor_of(fd)) return result;
  return replaced_recvmsg(fd, &(struct msghdr){.msg_iov = &(struct iovec){out, size}, .msg_iovlen = 1}, flags);
}
