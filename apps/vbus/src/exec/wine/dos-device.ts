/**
 * QueryDosDevice knows only the ports that Wine found when it started, and those that a program has defined since. No
 * program that comes with Wine defines one, so this writes a 64-bit Windows program of seven instructions that does.
 */

const DDD_RAW_TARGET_PATH = 1;
const DDD_REMOVE_DEFINITION = 2;

/** The file is its headers and then one section, of this size each. */
const PART_BYTES = 0x200;
/** Where the section is in memory, from the program's start. */
const SECTION = 0x1000;
/** Where things are in the section. */
const AT = { code: 0, imports: 0x40, slots: 0x80, library: 0xa0, procedure: 0xc0, name: 0x100, target: 0x140 };

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}

/** `DefineDosDeviceA(flags, name, target)`. An address is given from the end of its instruction. */
function code(flags: number): Uint8Array {
  return Uint8Array.from([
    ...[0x48, 0x83, 0xec, 0x28], // sub rsp, 40
    ...[0xb9, ...words(flags)], // mov ecx, flags
    ...[0x48, 0x8d, 0x15, ...words(AT.name - 16)], // lea rdx, name
    ...[0x4c, 0x8d, 0x05, ...words(AT.target - 23)], // lea r8, target
    ...[0xff, 0x15, ...words(AT.slots - 29)], // call the imported procedure
    ...[0x48, 0x83, 0xc4, 0x28], // add rsp, 40
    0xc3, // ret
  ]);
}

/** In the PE32+ format. Fields that are not set are zero. */
function headers(): Buffer {
  const bytes = Buffer.alloc(PART_BYTES);
  const [file, optional, section] = [0x40, 0x58, 0x148];
  bytes.write('MZ');
  bytes.writeUInt32LE(file, 0x3c);
  bytes.write('PE', file);
  bytes.writeUInt16LE(0x8664, file + 4); // for x86-64
  bytes.writeUInt16LE(1, file + 6); // sections
  bytes.writeUInt16LE(section - optional, file + 20);
  bytes.writeUInt16LE(0x22, file + 22); // runnable, at any address
  bytes.writeUInt16LE(0x20b, optional); // PE32+
  bytes.writeUInt32LE(SECTION + AT.code, optional + 16); // entry point
  bytes.set(words(0x400000, 0, SECTION, PART_BYTES), optional + 24); // base, and alignment in memory and in the file
  bytes.set(words(6, 0, 6, 0, 2 * SECTION, PART_BYTES), optional + 40); // versions, and sizes of the whole and the headers
  bytes.writeUInt16LE(3, optional + 68); // a console program
  bytes.set(words(0x100000, 0, 0x1000, 0, 0x100000, 0, 0x1000, 0), optional + 72); // stack and heap
  bytes.set(words(16, 0, 0, SECTION + AT.imports, 40), optional + 108); // directories: no exports, then the imports
  bytes.write('.text', section);
  bytes.set(words(PART_BYTES, SECTION, PART_BYTES, PART_BYTES), section + 8); // size and place in memory and in the file
  bytes.writeUInt32LE(0xe0000020, section + 36); // code that may be read, written and run
  return bytes;
}

/** A program that makes the DOS device `name` lead to `target`, or that removes it. */
export function dosDeviceProgram(action: 'add' | 'remove', name: string, target: string): Buffer {
  const section = Buffer.alloc(PART_BYTES);
  section.set(code(DDD_RAW_TARGET_PATH | (action === 'remove' ? DDD_REMOVE_DEFINITION : 0)), AT.code);
  section.set(words(0, 0, 0, SECTION + AT.library, SECTION + AT.slots), AT.imports);
  section.set(words(SECTION + AT.procedure), AT.slots);
  section.write('kernel32.dll', AT.library);
  section.write('\0\0DefineDosDeviceA', AT.procedure);
  section.write(name, AT.name);
  section.write(target, AT.target);
  return Buffer.concat([headers(), section]);
}
