/**
 * Keeps microphone takes in the browser's IndexedDB, part by part as they are recorded. Users' only
 * copies lie here, so a later version must still read this one: see docs/page.md.
 */

/**
 * A row of the store `takes`. Its parts are blobs in the store `parts`, under the keys `[id, index]`.
 * @typedef {object} TakeHeader
 * @property {number} version
 * @property {string} id
 * @property {string} name
 * @property {number} began in milliseconds since 1970
 * @property {boolean} isWhole false until the user has pressed Stop and the last part is stored
 */

const DATABASE = "dpfs-takes";
const VERSION = 1;

/** The page that records a take holds this lock, which the browser frees if that page crashes. */
const lockOf = (/** @type {string} */ id) => `${DATABASE} ${id}`;

/** @type {(id: string) => IDBKeyRange} */
const partsOf = (id) => IDBKeyRange.bound([id, 0], [id, Infinity]);

/**
 * Runs one transaction, and resolves once that is on the disk. Each has a connection of its own, since
 * browsers may drop one that lies idle.
 * @template Result
 * @param {IDBTransactionMode} mode
 * @param {(takes: IDBObjectStore, parts: IDBObjectStore) => Result} work
 * @returns {Promise<Result>}
 */
async function transact(mode, work) {
  /** @type {IDBDatabase} */
  const database = await new Promise((resolve, reject) => {
    const opening = indexedDB.open(DATABASE);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("takes", { keyPath: "id" });
      opening.result.createObjectStore("parts");
    };
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  return new Promise((resolve, reject) => {
    const transaction = database.transaction(["takes", "parts"], mode, { durability: "strict" });
    const result = work(transaction.objectStore("takes"), transaction.objectStore("parts"));
    transaction.oncomplete = () => resolve(result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}

/** Stores one take. After a failure it stores no more, so that what is there has no hole. */
export class TakeWriter {
  hasFailed = false;
  #count = 0;
  #queue = Promise.resolve();
  #unlock = () => {};

  /** @param {string} name */
  constructor(name) {
    const id = crypto.randomUUID();
    /** @type {TakeHeader} */
    this.header = { version: VERSION, id, name, began: Date.now(), isWhole: false };
    const ended = new Promise((resolve) => (this.#unlock = () => resolve(undefined)));
    navigator.locks.request(lockOf(id), () => ended).catch(() => (this.hasFailed = true));
  }

  /** @param {Blob} part */
  add(part) {
    const key = [this.header.id, this.#count++];
    this.#write((takes, parts) => [takes.put(this.header), parts.put(part, key)]);
  }

  /**
   * @param {boolean} isWhole
   * @returns {Promise<boolean>} whether all of it has been stored
   */
  async finish(isWhole) {
    if (this.#count > 0) this.#write((takes) => takes.put({ ...this.header, isWhole }));
    await this.#queue;
    this.#unlock();
    return !this.hasFailed;
  }

  /** @param {Parameters<typeof transact>[1]} work */
  #write(work) {
    this.#queue = this.#queue.then(async () => {
      if (!this.hasFailed) await transact("readwrite", work).catch(() => (this.hasFailed = true));
    });
  }
}

/**
 * Reads every stored take. One that another tab is recording comes once that has ended.
 * @param {(header: TakeHeader, parts: Blob[]) => void} onTake
 */
export async function readTakes(onTake) {
  const { result: ids } = await transact("readonly", (takes) => takes.getAllKeys());
  /** @param {string} id */
  async function read(id) {
    const [{ result: header }, { result: parts }] = await transact("readonly", (takes, parts) => [
      takes.get(id),
      parts.getAll(partsOf(id)),
    ]);
    if (header?.version === VERSION) onTake(header, parts);
  }
  await Promise.all(
    ids.map(String).map((id) => navigator.locks.request(lockOf(id), () => read(id))),
  );
}

/** @param {string} id */
export async function deleteTake(id) {
  await transact("readwrite", (takes, parts) => [takes.delete(id), parts.delete(partsOf(id))]);
}
