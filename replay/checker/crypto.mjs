// SHA-256 and Ed25519, by WebCrypto.

import { hex, joinBytes } from "./bytes.mjs";
import { Refusal } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */

/** @param {ArrayLike<number>[]} parts */
export const sha256 = async (parts) =>
  new Uint8Array(await crypto.subtle.digest("SHA-256", joinBytes(parts)));

/** @param {Bytes} key */
export const fingerprintOf = async (key) => hex((await sha256([key])).subarray(0, 8));

const CURVE_PRIME = 2n ** 255n - 19n;
const ORDER_EIGHT_Y = 0x05fc536d880238b13933c6d305acdfd5f098eff289f4c345b027b2c28f95e826n;
/** The y of each point of small order. Anyone can sign for such a point. */
const SMALL_ORDER_YS = [0n, 1n, CURVE_PRIME - 1n, ORDER_EIGHT_Y, CURVE_PRIME - ORDER_EIGHT_Y];

/** @param {Bytes} key */
export function isKey(key) {
  if (key.length !== 33 || key[0] !== 1) return false;
  const y = BigInt.asUintN(255, BigInt(`0x${hex(key.slice(1).reverse())}`));
  return !SMALL_ORDER_YS.includes(y % CURVE_PRIME);
}

/**
 * @param {Bytes} key
 * @param {Bytes} signature
 * @param {Bytes} message
 */
export async function isSigned(key, signature, message) {
  if (!isKey(key) || signature.length !== 64) return false;
  try {
    const imported = await crypto.subtle.importKey("raw", key.subarray(1), "Ed25519", false, ["verify"]);
    return await crypto.subtle.verify("Ed25519", imported, signature, message);
  } catch (error) {
    if (error instanceof Error && error.name === "DataError") return false;
    throw error;
  }
}

/** Refuses a browser that cannot check signatures, so that its failure is never taken for a forgery. */
export async function requireEd25519() {
  const basePoint = new Uint8Array(32).fill(0x66).fill(0x58, 0, 1);
  try {
    await crypto.subtle.importKey("raw", basePoint, "Ed25519", false, ["verify"]);
  } catch {
    throw new Refusal(
      "This browser cannot check Ed25519 signatures. Open this file in a current version of Chrome, Edge, " +
        "Firefox or Safari.",
    );
  }
}
