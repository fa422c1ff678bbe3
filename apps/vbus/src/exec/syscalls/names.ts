// The names that a supervised program sees and the machine does not have.
import { existsSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileIdentity } from '../../ports/pty/uart.js';

export interface Name {
  readonly name: string;
  /** The file that it stands for. */
  readonly path: string;
  /** Set where the name is itself a symbolic link: the link that stands for it. */
  readonly link?: string;
}

const BY_UDEV = '/dev/serial/';

/** Undefined where `stat` fails. */
export function identityOf(path: string): string | undefined {
  try {
    const file = statSync(path, { throwIfNoEntry: false });
    return file && fileIdentity(file);
  } catch {
    return undefined;
  }
}

export class Names {
  private readonly byBaseName = new Map<string, Name[]>();
  /** By the identity of the folder that lists them. */
  private readonly byFolder = new Map<string | undefined, Name[]>();
  private readonly folders = new Map<string, string>();

  /** Folders that the aliases need and the machine lacks, such as /dev/serial/by-id, are made in `mirror`. */
  constructor(
    aliases: readonly Name[],
    private readonly mirror: string,
  ) {
    for (const { name, path } of aliases) {
      const device = aliases.find((other) => other.path === path && !other.name.startsWith(BY_UDEV));
      if (!device || !name.startsWith(BY_UDEV)) {
        this.add({ name, path });
        continue;
      }
      const link = join(mirror, 'links', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(relative(dirname(name), device.name), link);
      this.add({ name, path, link });
    }
  }

  /** `from` leads to the folder in which a relative path starts. */
  find(path: string, from: string): Name | undefined {
    const candidates = this.byBaseName.get(basename(path));
    if (!candidates) return undefined;
    const exact = candidates.find(({ name }) => name === path);
    if (exact) return exact;
    const parent = dirname(path);
    const folder = this.find(parent, from)?.path ?? (path.startsWith('/') ? parent : `${from}/${parent}`);
    return this.listedIn(folder).find((name) => candidates.includes(name));
  }

  /** Those in a folder, whether or not their ports are plugged in. */
  listedIn(folder: string): readonly Name[] {
    const identity = identityOf(folder);
    return (identity && this.byFolder.get(identity)) || [];
  }

  private add(entry: Name): void {
    const append = <Key>(lists: Map<Key, Name[]>, key: Key): unknown =>
      lists.set(key, [...(lists.get(key) ?? []), entry]);
    append(this.byBaseName, basename(entry.name));
    append(this.byFolder, identityOf(this.realFolder(dirname(resolve(entry.name)))));
  }

  private realFolder(name: string): string {
    if (existsSync(name)) return name;
    const known = this.folders.get(name);
    if (known) return known;
    const path = join(this.mirror, `folder-${this.folders.size}`);
    mkdirSync(path, { recursive: true });
    this.folders.set(name, path);
    this.add({ name, path });
    return path;
  }
}
