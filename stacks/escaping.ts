/**
 * Text that neither Terraform nor CDKTF will evaluate. Terraform reads `${` and `%{` as templates, in keys as in values.
 * CDKTF looks for the spellings of its own tokens, which an empty interpolation breaks up. One also keeps Terraform from
 * dropping a byte-order mark at the start.
 */
function escapeText(text: string): string {
  return text
    .replace(/[$%]\{/g, (opening) => opening[0] + opening)
    .replace(/Tf(?=Token\[)|e(?=\+289)|^(?=\ufeff)/g, '$&$${""}');
}

/** A copy of some data with all of its text made literal. What was shared in the original is shared in the copy. */
export function escapeAll<T>(data: T): T {
  const copies = new Map<object, unknown>();
  const pairs = (source: Iterable<[unknown, unknown]>) =>
    Array.from(source, (pair) => pair.map(copy) as [string, unknown]);

  function copy(value: unknown): unknown {
    if (typeof value === 'string') return escapeText(value);
    if (typeof value !== 'object' || value === null) return value;
    if (!copies.has(value)) copies.set(value, copyCollection(value));
    return copies.get(value);
  }

  function copyCollection(value: object): object {
    if (Array.isArray(value)) return value.map(copy);
    if (value instanceof Map) return new Map(pairs(value));
    return Object.fromEntries(pairs(Object.entries(value)));
  }

  return copy(data) as T;
}

/** Puts escaped texts and references side by side, so that the end of one and the start of the next open no template. */
export function joinEscaped(pieces: readonly string[]): string {
  return pieces.reduce((before, next) => {
    if (!/^[$%]*\{/.test(next)) return before + next;
    let end = before.length;
    while (end > 0 && '$%'.includes(before.charAt(end - 1))) end--;
    return end === before.length ? before + next : `${before.slice(0, end)}\${"${before.slice(end)}"}${next}`;
  }, '');
}
