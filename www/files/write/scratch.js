/** Temporary files in the browser's private file system. */

/** Nothing tells a page that a download has ended, so a finished file stays this long. */
export const KEPT_MS = 15 * 60_000;

async function folder() {
  const root = await navigator.storage.getDirectory();
  return root.getDirectoryHandle("dpfs-results", { create: true });
}

export async function createScratchFile() {
  const [parent, name] = [await folder(), crypto.randomUUID()];
  const file = await parent.getFileHandle(name, { create: true });
  return { file, remove: () => parent.removeEntry(name) };
}

/** Removes old files, from any visit. One that a tab is still writing is locked, and stays. */
export async function sweep() {
  try {
    const parent = await folder();
    const names = [];
    for await (const name of parent.keys()) names.push(name);
    const removals = names.map(async (name) => {
      const { lastModified } = await (await parent.getFileHandle(name)).getFile();
      if (Date.now() - lastModified > KEPT_MS) await parent.removeEntry(name);
    });
    await Promise.allSettled(removals);
  } catch {
    // With no private file system there is nothing to remove.
  }
}
