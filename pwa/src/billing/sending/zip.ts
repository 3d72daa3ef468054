/** Writes a zip without compressing, since a PDF is compressed already. */

export type Zipped = { name: string; bytes: Uint8Array<ArrayBuffer> };

const VERSION = 20;
const NAMES_IN_UTF8 = 0x800;
const CRC_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) crc = (CRC_TABLE[(crc ^ byte) & 255] ?? 0) ^ (crc >>> 8);
  return ~crc;
}

/** Little-endian. */
const u16 = (...values: number[]) => values.flatMap((value) => [value & 255, (value >>> 8) & 255]);
const u32 = (...values: number[]) => values.flatMap((value) => u16(value, value >>> 16));

/** Two invoices can differ only by case, or by a sign that a file's name cannot hold. */
function unique(name: string, taken: Set<string>): string {
  let free = name;
  for (let n = 2; taken.has(free.toLowerCase()); n++) free = name.replace(/(\.\w+)?$/, ` (${n})$1`);
  taken.add(free.toLowerCase());
  return free;
}

export function zip(files: Zipped[], now = new Date()): Blob {
  const time = (now.getHours() << 11) | (now.getMinutes() << 5);
  const day = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  const [parts, index, taken] = [[] as BlobPart[], [] as number[], new Set<string>()];
  let offset = 0;
  for (const file of files) {
    const [name, size] = [new TextEncoder().encode(unique(file.name, taken)), file.bytes.length];
    const facts = [
      ...u16(VERSION, NAMES_IN_UTF8, 0, time, day),
      ...u32(crc32(file.bytes), size, size),
      ...u16(name.length, 0),
    ];
    const header = new Uint8Array([...u32(0x04034b50), ...facts, ...name]);
    index.push(...u32(0x02014b50), ...u16(VERSION), ...facts);
    index.push(...u16(0, 0, 0), ...u32(0, offset), ...name);
    parts.push(header, file.bytes);
    offset += header.length + size;
  }
  const end = [
    ...u32(0x06054b50),
    ...u16(0, 0, files.length, files.length),
    ...u32(index.length, offset),
    ...u16(0),
  ];
  parts.push(new Uint8Array(index), new Uint8Array(end));
  return new Blob(parts, { type: "application/zip" });
}
