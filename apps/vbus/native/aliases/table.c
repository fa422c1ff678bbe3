/* Reads the table that VBUS_ADAPTERS names. src/exec/adapters/table.ts describes its format. */
#include "aliases.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/sysmacros.h>

#define FIELDS 5
#define HASHES 8192

struct identity {
  const char *folder;
  unsigned long long device, inode;
};

struct adapter *adapters;
struct entry *entries;
size_t adapter_count, entry_count;
static struct identity *identities;
static size_t identity_count;

/* For the first two bytes of a path's part, a bit that is set if an entry's or a port's last part starts so. */
static uint32_t entry_starts[256], port_starts[256];

static uint32_t second_bit(const char *part) { return 1u << (part[0] && part[1] != '/' ? part[1] & 31 : 0); }
int may_be_port_or_lock(const char *part) { return (port_starts[(unsigned char)*part] & second_bit(part)) != 0; }

/* A bit for the hash of each entry's last part, since "usr" starts as "usb" does. */
static uint64_t entry_hashes[HASHES / 64];

static unsigned hash_of(const char *part) {
  unsigned hash = 0;
  for (; *part && *part != '/'; part++) hash = 31 * hash + (unsigned char)*part;
  return hash % HASHES;
}

int may_be_entry(const char *part) {
  if (!(entry_starts[(unsigned char)*part] & second_bit(part))) return 0;
  unsigned hash = hash_of(part);
  return entry_hashes[hash / 64] >> hash % 64 & 1;
}

int really_stat(int from, const char *path, kernel_stat *out, int flags) {
  int errno_before = errno;
  long result = syscall(SYS_STAT_AT, from, path, out, flags);
  errno = errno_before;
  return result == 0;
}

int is_plugged(const struct adapter *adapter) {
  kernel_stat found;
  return really_stat(AT_FDCWD, adapter->link, &found, 0) && S_ISCHR(found.st_mode);
}

int is_present(const struct entry *entry) {
  if (entry->kind != FOLDER) return !entry->adapter || is_plugged(entry->adapter);
  size_t length = strlen(entry->name);
  for (const struct entry *inner = entries; inner < entries + entry_count; inner++) {
    int is_inside = strncmp(inner->name, entry->name, length) == 0 && inner->name[length] == '/';
    if (is_inside && inner->kind != FOLDER && is_present(inner)) return 1;
  }
  return 0;
}

int may_have_entries(unsigned long long inode) {
  for (size_t index = 0; index < identity_count; index++) {
    if (identities[index].inode == inode) return 1;
  }
  return 0;
}

const char *folder_with_entries(int fd) {
  kernel_stat found;
  if (!identity_count || !really_stat(fd, "", &found, AT_EMPTY_PATH)) return NULL;
  for (const struct identity *known = identities; known < identities + identity_count; known++) {
    if (known->inode == found.st_ino && known->device == found.st_dev) return known->folder;
  }
  return NULL;
}

static unsigned long long number(const char *text) { return strtoull(text, NULL, 10); }

static void add_record(const char *field[FIELDS]) {
  if (*field[0] == 'a') {
    char *colon;
    unsigned major_number = strtoul(field[3], &colon, 10);
    dev_t device = makedev(major_number, *colon ? number(colon + 1) : 0);
    adapters[adapter_count++] = (struct adapter){field[1], field[2], device, field[4]};
  } else if (*field[0] == 'i') {
    identities[identity_count++] = (struct identity){field[1], number(field[2]), number(field[3])};
  } else {
    const struct adapter *owner = *field[4] && adapter_count ? &adapters[adapter_count - 1] : NULL;
    struct entry entry = {(enum kind) * field[0], field[1], field[2], base_name(field[1]), field[3], owner};
    unsigned char first = *entry.base_name;
    unsigned hash = hash_of(entry.base_name);
    entries[entry_count++] = entry;
    entry_hashes[hash / 64] |= UINT64_C(1) << hash % 64;
    entry_starts[first] |= second_bit(entry.base_name);
    if (entry.kind == PORT || entry.kind == LOCK) port_starts[first] |= second_bit(entry.base_name);
  }
}

static void parse(const char *text, size_t size) {
  size_t record_count = 0;
  for (const char *at = text; at < text + size; at += strlen(at) + 1) record_count++;
  record_count /= FIELDS;
  if (record_count == 0) return;
  adapters = malloc(record_count * sizeof *adapters);
  entries = malloc(record_count * sizeof *entries);
  identities = malloc(record_count * sizeof *identities);
  for (; adapters && entries && identities && record_count > 0; record_count--) {
    const char *field[FIELDS];
    for (int index = 0; index < FIELDS; index++, text += strlen(text) + 1) field[index] = text;
    add_record(field);
  }
}

/*
 * Wine makes a COM port of each /dev/ttyUSBn that it finds, through a link that the kernel could not follow. So the
 * process that looks for them is shown none.
 */
static int is_wine_looking_for_ports(int count, char **arguments) {
#ifdef __GLIBC__
  return count > 1 && strstr(arguments[1], "\\winedevice.exe");
#else
  /* Only glibc hands the program's arguments to a constructor. */
  return (void)count, (void)arguments, 0;
#endif
}

/* It is read at once, because a program may later clear its environment or give up the right to open files. */
__attribute__((constructor)) static void read_table(int count, char **arguments) {
  const char *path = getenv("VBUS_ADAPTERS");
  if (!path || is_wine_looking_for_ports(count, arguments)) return;
  int errno_before = errno;
  int fd = syscall(SYS_openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
  kernel_stat file;
  char *text = fd >= 0 && really_stat(fd, "", &file, AT_EMPTY_PATH) ? malloc(file.st_size + 1) : NULL;
  if (text && pread(fd, text, file.st_size, 0) == file.st_size) {
    text[file.st_size] = '\0';
    parse(text, file.st_size);
  } else {
    free(text);
  }
  if (fd >= 0) syscall(SYS_close, fd);
  errno = errno_before;
}
