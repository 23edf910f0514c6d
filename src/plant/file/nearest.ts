/** Pairs of letters compared in one search, which bounds its time among many long names. */
const MOST_WORK = 2e6;

/** The candidate that a word is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 200) return undefined;
  const typed = fold(word);
  let best: string | undefined;
  let least = Math.max(1, Math.ceil(typed.length / 3)) + 1;
  let extended: string | undefined;
  let work = 0;
  for (const candidate of candidates) {
    if (work > MOST_WORK) break;
    const other = fold(candidate);
    work += other.length;
    if (Math.min(typed.length, other.length) >= 3 && (other.startsWith(typed) || typed.startsWith(other))) {
      extended ??= candidate;
    }
    if (Math.abs(other.length - typed.length) >= least) continue;
    work += typed.length * other.length;
    const edits = editDistance(typed, other);
    if (edits < least && edits < Math.max(typed.length, other.length)) {
      best = candidate;
      least = edits;
    }
  }
  return best ?? extended;
}

function fold(word: string): string {
  return word.normalize("NFKC").toLowerCase().trim();
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    older = previous;
    previous = row;
  }
  return previous[b.length];
}
