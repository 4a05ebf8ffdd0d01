/** The messages between `bridge.js` in the page and `serve.js` in a worker. */

/**
 * @typedef {object} Context
 * @property {(event: any) => void} emit reports progress before the result
 * @property {(...arrays: ArrayBufferView[]) => void} transfer moves these with the result, uncopied
 */

/** @typedef {Record<string, (args: any, context: Context) => any>} Handlers */

/** @typedef {{ id: number, name: string, args: unknown }} Request */

/**
 * `fatal` means that the worker can no longer be trusted.
 * @typedef {{ id: number } & (
 *   { event: unknown } | { result: unknown } | { error: string, fatal: boolean }
 * )} Reply
 */

export {};
