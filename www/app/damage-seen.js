/**
 * The kinds of damage that have been marked anywhere in a recording. The survey reads only excerpts of
 * a long one, but repair mends whatever it finds in each segment.
 */

/** @import { Source } from "../engine/source.js" */
/** @import { DamageKind } from "../generated/dpfs.js" */

/** @type {WeakMap<Source, Set<DamageKind>>} a kind stays when its segment is forgotten */
const seen = new WeakMap();

/**
 * @param {Source} source
 * @param {Record<DamageKind, number[]> | undefined} damage the marks of one of its segments
 */
function noteDamage(source, damage) {
  for (const [kind, marks] of Object.entries(damage ?? {})) {
    if (marks.length === 0) continue;
    seen.set(source, (seen.get(source) ?? new Set()).add(/** @type {DamageKind} */ (kind)));
  }
}

/**
 * @param {import("./workspace.js").Workspace} workspace
 * @returns {DamageKind[]} in the order in which they were first seen
 */
export function damageSeen({ preview, sketcher, segments }) {
  const { request } = preview;
  if (!request) return [];
  for (const index of segments.keys()) {
    const sketch = sketcher.sketch(index)?.after;
    noteDamage(request.source, preview.current(index)?.damage);
    if (sketch?.of === request) noteDamage(request.source, sketch.damage);
  }
  return [...(seen.get(request.source) ?? [])];
}
