/**
 * QueryDosDevice knows only the ports that Wine found when it started, and those that a program has defined since. No
 * program that comes with Wine defines one, so this writes a 64-bit Windows program of a few instructions that does.
 * It calls ntdll, because DefineDosDevice in Wine 8 spoils a name of more than four characters.
 */

const SYMBOLIC_LINK_ALL_ACCESS = 0xf0001;
const OBJ_PERMANENT = 0x10;
const OBJ_CASE_INSENSITIVE = 0x40;
const PROCEDURES = ['NtCreateSymbolicLinkObject', 'NtOpenSymbolicLinkObject', 'NtMakeTemporaryObject'] as const;

/** The program is always loaded here, so an address fits in 32 bits. */
const BASE = 0x400000;
/** The file is its headers and then one section, of this size each. */
const PART_BYTES = 0x400;
/** Where the section is in memory, from the program's start. */
const SECTION = 0x1000;
/** Where things are in the section. */
const AT = {
  code: 0,
  imports: 0x80,
  slots: 0xc0,
  library: 0xf0,
  procedures: 0x100,
  handle: 0x1c0,
  attributes: 0x1d0,
  name: 0x200,
  target: 0x280,
};
const PROCEDURE_BYTES = 0x40;

const address = (offset: number): number => BASE + SECTION + offset;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}

function call(procedure: (typeof PROCEDURES)[number]): number[] {
  return [0xff, 0x14, 0x25, ...words(address(AT.slots + 8 * PROCEDURES.indexOf(procedure)))];
}

function code(action: 'add' | 'remove'): Uint8Array {
  const remove = [
    ...call('NtOpenSymbolicLinkObject'),
    ...[0x48, 0x8b, 0x0c, 0x25, ...words(address(AT.handle))], // mov rcx, [handle]
    ...call('NtMakeTemporaryObject'),
  ];
  return Uint8Array.from([
    ...[0x48, 0x83, 0xec, 0x28], // sub rsp, 40
    ...[0xb9, ...words(address(AT.handle))], // mov ecx, handle
    ...[0xba, ...words(SYMBOLIC_LINK_ALL_ACCESS)], // mov edx, access
    ...[0x41, 0xb8, ...words(address(AT.attributes))], // mov r8d, attributes
    ...[0x41, 0xb9, ...words(address(AT.target))], // mov r9d, target
    ...(action === 'add' ? call('NtCreateSymbolicLinkObject') : remove),
    ...[0x48, 0x83, 0xc4, 0x28], // add rsp, 40
    0xc3, // ret
  ]);
}

/** A UNICODE_STRING for this place in the section, and then its text. */
function unicodeString(text: string, offset: number): Buffer {
  const bytes = Buffer.from(text, 'utf16le');
  return Buffer.concat([words(bytes.length * 0x10001, 0, address(offset + 16), 0), bytes]);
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
  bytes.writeUInt16LE(0x23, file + 22); // runnable, and not to be moved
  bytes.writeUInt16LE(0x20b, optional); // PE32+
  bytes.writeUInt32LE(SECTION + AT.code, optional + 16); // entry point
  bytes.set(words(BASE, 0, SECTION, PART_BYTES), optional + 24); // base, and alignment in memory and in the file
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
  section.set(code(action), AT.code);
  section.set(words(0, 0, 0, SECTION + AT.library, SECTION + AT.slots), AT.imports);
  section.write('ntdll.dll', AT.library);
  for (const [index, procedure] of PROCEDURES.entries()) {
    const offset = AT.procedures + index * PROCEDURE_BYTES;
    section.set(words(SECTION + offset), AT.slots + 8 * index);
    section.write(`\0\0${procedure}`, offset);
  }
  // An OBJECT_ATTRIBUTES: its size, no parent, the name, and the flags.
  const flags = OBJ_CASE_INSENSITIVE | (action === 'add' ? OBJ_PERMANENT : 0);
  section.set(words(48, 0, 0, 0, address(AT.name), 0, flags), AT.attributes);
  section.set(unicodeString(`\\DosDevices\\${name}`, AT.name), AT.name);
  section.set(unicodeString(target, AT.target), AT.target);
  return Buffer.concat([headers(), section]);
}
