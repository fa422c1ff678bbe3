/* Works out where a path leads. One that has nothing to do with the adapters costs a few comparisons. */
#include "aliases.h"

/* It does not exist, and cannot be made. */
#define NOWHERE "/proc/self/unplugged"

const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

void disguise_path(char *path) {
  for (const struct entry *top = entries; top < entries + entry_count; top++) {
    if (top->kind != FOLDER || top->folder[1]) continue;
    size_t length = strlen(top->real);
    if (strncmp(path, top->real, length) != 0 || (path[length] && path[length] != '/')) continue;
    const char *seen = path + length - strlen(top->name);
    memmove(path, seen, strlen(seen) + 1);
    return;
  }
}

static int stat_folder_of(int from, const char *path, kernel_stat *folder, char *buffer) {
  int length = snprintf(buffer, MAX_PLACE, "%.*s.", (int)(base_name(path) - path), path);
  return length < MAX_PLACE && really_stat(from, buffer, folder, 0);
}

/* A port may be in any folder, and be reached through links, so the kernel says whether the folder is the same. */
static const struct entry *find_port(int from, const char *path, char *buffer) {
  const char *last = base_name(path);
  for (const struct entry *port = entries; port < entries + entry_count; port++) {
    if (port->kind != PORT || strcmp(last, port->base_name) != 0) continue;
    if (strcmp(path, port->name) == 0 && (from == AT_FDCWD || *path == '/')) return port;
    kernel_stat ours, theirs;
    if (stat_folder_of(AT_FDCWD, port->name, &ours, buffer) && stat_folder_of(from, path, &theirs, buffer) &&
        ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino) {
      return port;
    }
  }
  return NULL;
}

/* Qt also makes NAME.rmlock. The new name is in the same folder, since some programs make a lock with link(). */
static const char *own_lock(const char *path, char *buffer) {
  const char *last = base_name(path);
  for (const struct entry *lock = entries; lock < entries + entry_count; lock++) {
    size_t length = lock->kind == LOCK ? strlen(lock->name) : 0;
    if (!length || strncmp(last, lock->name, length) != 0) continue;
    if (last[length] && strcmp(last + length, ".rmlock") != 0) continue;
    return snprintf(buffer, MAX_PLACE, "%s%s", path, lock->real) < MAX_PLACE ? buffer : NULL;
  }
  return NULL;
}

static const struct entry *find_entry(const char *name) {
  for (const struct entry *entry = entries; entry < entries + entry_count; entry++) {
    if (strcmp(entry->name, name) == 0) return entry;
  }
  return NULL;
}

/* Puts the name that programs see for the folder `from` into `out`, with no slash at the end. */
static int name_folder(int from, char *out) {
  char link[32];
  snprintf(link, sizeof link, from == AT_FDCWD ? "/proc/self/cwd" : "/proc/self/fd/%d", from);
  int errno_before = errno;
  long length = syscall(SYS_readlinkat, AT_FDCWD, link, out, MAX_PLACE);
  errno = errno_before;
  if (length <= 0 || length >= MAX_PLACE || *out != '/') return 0;
  out[length == 1 ? 0 : length] = '\0';
  disguise_path(out);
  return 1;
}

/* The links inside a subtree are relative, so the kernel can follow the rest of the path by itself. */
static const char *enter(const struct entry *entry, const char *rest, struct place *place) {
  place->entry = entry;
  if (!is_present(entry)) return NOWHERE;
  return snprintf(place->buffer, MAX_PLACE, "%s%s", entry->real, rest) < MAX_PLACE ? place->buffer : NOWHERE;
}

/* Follows a path part by part, for as long as it stays in folders that have entries. NULL if it leaves them. */
static const char *walk(const char *rest, struct place *place) {
  char *name = place->buffer;
  size_t length = 0;
  const struct entry *entry = NULL;
  *name = '\0';
  for (rest += strspn(rest, "/"); *rest; rest += strspn(rest, "/")) {
    const char *part = rest;
    size_t part_length = strcspn(part, "/");
    rest += part_length;
    if (part_length == 1 && part[0] == '.') continue;
    if (part_length == 2 && part[0] == '.' && part[1] == '.') {
      length = length ? (size_t)(strrchr(name, '/') - name) : 0;
    } else {
      if (length + part_length + 2 > MAX_PLACE) return NULL;
      name[length++] = '/';
      memcpy(name + length, part, part_length);
      length += part_length;
    }
    name[length] = '\0';
    entry = find_entry(name);
    if (!entry && length) return NULL;
    if (entry && entry->kind != FOLDER) return enter(entry, rest, place);
  }
  if (!entry) return NULL;
  kernel_stat found;
  place->entry = entry;
  return really_stat(AT_FDCWD, entry->name, &found, 0) || !is_present(entry) ? entry->name : entry->real;
}

/* Apart, so that only a call that gets this far needs the stack for it. */
__attribute__((noinline)) static const char *walk_from(int from, const char *path, struct place *place) {
  char whole[MAX_PLACE];
  if (!name_folder(from, whole)) return NULL;
  /* The folder's name holds no link, so a leading ".." may be taken from it even where it has no entries. */
  for (; strncmp(path, "../", 3) == 0 && *whole; path += 3) *strrchr(whole, '/') = '\0';
  size_t length = strlen(whole);
  if (snprintf(whole + length, MAX_PLACE - length, "/%s", path) >= (int)(MAX_PLACE - length)) return NULL;
  return walk(whole, place);
}

static const char *first_name(const char *path) {
  for (;; path++) {
    if (path[0] == '.' && path[1] == '.' && path[2] == '/')
      path += 2;
    else if (path[0] == '.' && path[1] == '/')
      path++;
    else if (path[0] != '/')
      return path;
  }
}

const char *locate(int from, const char *path, struct place *place) {
  place->entry = NULL;
  if (!path || !*path) return path;
  if (may_be_port_or_lock(base_name(path))) {
    const struct entry *port = find_port(from, path, place->buffer);
    if (port) return enter(port, "", place);
    if (own_lock(path, place->buffer)) return place->buffer;
  }
  /* Every folder on the way to an entry is one too, so the first name tells. */
  if (!may_be_entry(first_name(path))) return path;
  const char *real = *path == '/' ? walk(path, place) : walk_from(from, path, place);
  return real ? real : path;
}
