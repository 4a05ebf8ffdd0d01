/**
 * What to tell the user about something that was thrown.
 * @param {unknown} error
 */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** What a call that was cancelled rejects with. */
export const cancelled = () => new DOMException("Cancelled", "AbortError");

/**
 * Whether the user cancelled, which is no failure.
 * @param {unknown} error
 */
export function isAbort(error) {
  return error instanceof DOMException && error.name === "AbortError";
}
