// Seeded standard normal numbers: a 32-bit xorshift generator and the Box–Muller transform.

export function normals(seed) {
  const state = Int32Array.of(Math.imul(seed, 0x9e3779b1) || 1); // in a variable it would be boxed
  const uniform = () => {
    state[0] ^= state[0] << 13;
    state[0] ^= state[0] >>> 17;
    state[0] ^= state[0] << 5;
    return (state[0] >>> 0) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
