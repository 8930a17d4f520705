// Compute Engine's machine series. Source: Google's machine families guide (compute/docs/machine-resource), October 2026.

// prettier-ignore
export const MACHINE_SERIES = [
  'a2', 'a3', 'a4', 'c2', 'c2d', 'c3', 'c3d', 'c4', 'c4a', 'c4d', 'custom', 'e2', 'g1', 'g2', 'g4', 'h3', 'm1', 'm2', 'm3',
  'm4', 'n1', 'n2', 'n2d', 'n4', 'n4a', 'n4d', 't2a', 't2d', 'z3',
];
export const MACHINE_SHAPE =
  /^(micro|small|medium|(standard|high(mem|cpu|gpu)|(ultra|mega)(mem|gpu)|custom)-.+|\d+-\d+.*)$/;
