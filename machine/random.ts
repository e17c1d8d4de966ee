/** The `index`th number of a seed's sequence. It steps by the golden ratio, and mixes as MurmurHash3's finaliser does. */
export function randomWord(seed: number, index: number): number {
  return mix(seed + Math.imul(index, 0x9e3779b9));
}

export function mix(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
