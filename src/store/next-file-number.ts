const BLOCK = 32_768;
const HEADER = 7;
const [FULL, FIRST, LAST] = [1, 2, 4];
const [COMPARATOR, NEXT_FILE] = [1, 3];
/** The tags that LevelDB writes before the next file number, each with one number. */
const EARLIER_TAGS = [COMPARATOR, 2, 9];

/** The lowest number that LevelDB may give to a new file, by the last whole record of its MANIFEST. 0 if that is not clear. */
export function nextFileNumber(manifest: Buffer): number {
  let [next, begun] = [0, 0];
  for (let at = 0; at + HEADER <= manifest.length;) {
    const [end, type] = [at + HEADER + manifest.readUInt16LE(at + 4), manifest[at + 6]];
    if (end > manifest.length || type === 0) break;
    if (type === FULL || type === FIRST) begun = numberIn(manifest.subarray(at + HEADER, end));
    if (type === FULL || type === LAST) next = begun || next;
    at = BLOCK - (end % BLOCK) < HEADER ? end + BLOCK - (end % BLOCK) : end;
  }
  return next;
}

function numberIn(record: Buffer): number {
  let at = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; at < record.length; scale *= 128) {
      value += (record[at] & 127) * scale;
      if (record[at++] < 128) return value;
    }
    return 0;
  };
  for (;;) {
    const [tag, value] = [varint(), varint()];
    if (!EARLIER_TAGS.includes(tag)) return tag === NEXT_FILE ? value : 0;
    if (tag === COMPARATOR) at += value;
  }
}
