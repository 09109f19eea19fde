// Frames of the file against its timecodes, as archive/notation/timecodes.py counts them.
export function timecodeOf(frame, { first, nominal, dropFrame }) {
  let count = first + frame;
  if (dropFrame) {
    // Labels are skipped at the start of each minute but every tenth.
    const skipped = nominal / 15;
    const minute = 60 * nominal - skipped;
    const ten = 10 * minute + skipped;
    count += skipped * (9 * Math.floor(count / ten) + Math.max(0, Math.floor(((count % ten) - skipped) / minute)));
  }
  const seconds = Math.floor(count / nominal);
  const [h, m, s, f] = [seconds / 3600, (seconds / 60) % 60, seconds % 60, count % nominal].map((part) =>
    String(Math.floor(part)).padStart(2, "0"));
  return `${h}:${m}:${s}${dropFrame ? ";" : ":"}${f}`;
}

// Takes 10:00:05:12, 10000512 and 10:00:05. Anything else gives NaN.
export function frameOf(text, { first, nominal, dropFrame }) {
  const match = /^(\d{1,2}):?([0-5]\d):?([0-5]\d)(?:[:;]?(\d\d))?$/.exec(text.normalize("NFKC").trim());
  if (!match || Number(match[4]) >= nominal) return NaN;
  const [h, m, s, f] = match.slice(1).map((part) => Number(part ?? 0));
  const minutes = h * 60 + m;
  const skipped = dropFrame ? (nominal / 15) * (minutes - Math.floor(minutes / 10)) : 0;
  return (minutes * 60 + s) * nominal + f - skipped - first;
}
