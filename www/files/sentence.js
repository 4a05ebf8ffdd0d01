/**
 * A message of the codecs, which the command line shares, as a sentence.
 * @param {string} message
 */
export function sentence(message) {
  return message.replace(/^./, (letter) => letter.toUpperCase()).replace(/\.?$/, ".");
}
