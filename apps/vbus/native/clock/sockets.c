/* Tells the keeper where each socket leads, so that it knows a connection to the outside from one within the run. */
#include "library.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/stat.h>

static bool has_timeout(int fd, int option) {
  struct timeval timeout = {0};
  getsockopt(fd, SOL_SOCKET, option, &timeout, &(socklen_t){sizeof timeout});
  return timerisset(&timeout);
}

static int option_of(int fd, int option) {
  int value = 0;
  getsockopt(fd, SOL_SOCKET, option, &value, &(socklen_t){sizeof value});
  return value;
}

/* Both kinds of internet address have the port in the same place. */
static int port_of(const struct sockaddr *address) {
  bool has_port = address->sa_family == AF_INET || address->sa_family == AF_INET6;
  return has_port ? ntohs(((const struct sockaddr_in *)address)->sin_port) : 0;
}

static void report(int fd, enum socket_kind kind, int peer) {
  int errno_before = errno;
  struct stat file;
  struct sockaddr_storage local = {0};
  if (real()->syscall(SYS_fstat, fd, &file) == 0) {
    getsockname(fd, (struct sockaddr *)&local, &(socklen_t){sizeof local});
    struct channel *shared = channel();
    struct socket_report *entry = &shared->sockets[shared->sockets_begun++ % SOCKET_REPORT_COUNT];
    entry->facts = (struct socket_facts){
        .inode = file.st_ino,
        .kind = kind,
        .process = getpid(),
        .fd = fd,
        .peer = peer,
        .local_port = port_of((struct sockaddr *)&local),
        .has_timeout = has_timeout(fd, SO_RCVTIMEO) || has_timeout(fd, SO_SNDTIMEO),
    };
    entry->is_ready = true;
    shared->sockets_reported++;
  }
  errno = errno_before;
}

/* A connection to the address that is all zeros goes to this machine too. */
static bool is_loopback(const struct sockaddr *address) {
  if (address->sa_family == AF_INET) {
    uint32_t host = ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr);
    return host >> 24 == IN_LOOPBACKNET || host == INADDR_ANY;
  }
  if (address->sa_family != AF_INET6) return false;
  const struct in6_addr *host = &((const struct sockaddr_in6 *)address)->sin6_addr;
  return IN6_IS_ADDR_LOOPBACK(host) || IN6_IS_ADDR_UNSPECIFIED(host) ||
         (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[12] == IN_LOOPBACKNET);
}

static void report_connection(int fd, const struct sockaddr *peer) {
  int errno_before = errno;
  int type = option_of(fd, SO_TYPE);
  if (peer->sa_family == AF_UNIX) {
    struct ucred owner = {0};
    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &owner, &(socklen_t){sizeof owner});
    /* A log such as syslog stays open and never answers. */
    if (type != SOCK_DGRAM) report(fd, SOCKET_UNIX, owner.pid);
  } else if (type == SOCK_STREAM && is_loopback(peer)) {
    /* Bytes that TCP holds back for an acknowledgement would come a real 40 ms later, long after a jump. */
    real()->setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    report(fd, SOCKET_LOOPBACK, port_of(peer));
  } else if (peer->sa_family != AF_UNSPEC) {
    report(fd, SOCKET_REMOTE, port_of(peer));
  }
  errno = errno_before;
}

REPLACE(int, connect, (int fd, const struct sockaddr *peer, socklen_t size)) {
  int result = real()->connect(fd, peer, size);
  if (result == 0 || errno == EINPROGRESS) report_connection(fd, peer);
  return result;
}

REPLACE(int, accept4, (int listener, struct sockaddr *address, socklen_t *size, int flags)) {
  int fd = real()->accept4(listener, address, size, flags);
  struct sockaddr_storage peer = {0};
  if (fd >= 0 && getpeername(fd, (struct sockaddr *)&peer, &(socklen_t){sizeof peer}) == 0) {
    report_connection(fd, (struct sockaddr *)&peer);
  }
  return fd;
}

REPLACE(int, accept, (int listener, struct sockaddr *address, socklen_t *size)) {
  return replaced_accept4(listener, address, size, 0);
}

REPLACE(int, listen, (int fd, int backlog)) {
  int result = real()->listen(fd, backlog);
  if (result == 0) report(fd, SOCKET_LISTENER, 0);
  return result;
}

REPLACE(int, socketpair, (int family, int type, int protocol, int fds[2])) {
  int result = real()->socketpair(family, type, protocol, fds);
  for (size_t end = 0; result == 0 && end < 2; end++) report(fds[end], SOCKET_PAIR, 0);
  return result;
}

REPLACE(int, setsockopt, (int fd, int level, int option, const void *value, socklen_t size)) {
  /* Some libraries turn the delay on after they have connected. */
  struct sockaddr_storage peer = {0};
  if (level == IPPROTO_TCP && option == TCP_NODELAY &&
      getpeername(fd, (struct sockaddr *)&peer, &(socklen_t){sizeof peer}) == 0 &&
      is_loopback((struct sockaddr *)&peer)) {
    return real()->setsockopt(fd, level, option, &(int){1}, sizeof(int));
  }
  int result = real()->setsockopt(fd, level, option, value, size);
  if (result == 0 && level == SOL_SOCKET && (option == SO_RCVTIMEO || option == SO_SNDTIMEO)) {
    report(fd, SOCKET_GOT_TIMEOUT, 0);
  }
  return result;
}
