import { IPv4 } from 'ipaddr.js';

/** An IPv4 block as numbers. */
export interface AddressBlock {
  readonly first: number;
  readonly size: number;
  readonly prefix: number;
}

export function isCidr(text: string): boolean {
  return /^[\d.]+\/\d{1,2}$/.test(text) && IPv4.isValidCIDRFourPartDecimal(text);
}

function parse(cidr: string): AddressBlock {
  const [address, prefix] = IPv4.parseCIDR(cidr);
  const size = 2 ** (32 - prefix);
  const value = address.octets.reduce((total, octet) => total * 256 + octet, 0);
  return { first: value - (value % size), size, prefix };
}

/** The rules compare every range with every other, so each is parsed once. */
const parsed = new Map<string, AddressBlock>();

/** The block that a well-formed CIDR lies in, whether or not it has host bits set. */
export function block(cidr: string): AddressBlock {
  const found = parsed.get(cidr) ?? parse(cidr);
  parsed.set(cidr, found);
  return found;
}

export function formatAddress(value: number): string {
  return new IPv4([24, 16, 8, 0].map((shift) => (value >>> shift) & 255)).toString();
}

export const formatCidr = (first: number, prefix: number): string => `${formatAddress(first)}/${prefix}`;

export function overlaps(a: string, b: string): boolean {
  const x = block(a);
  const y = block(b);
  return x.first < y.first + y.size && y.first < x.first + x.size;
}

export const contains = (outer: string, inner: string): boolean =>
  overlaps(outer, inner) && block(outer).size >= block(inner).size;

/** The longest prefix whose block holds this many addresses. */
export const prefixFor = (addresses: number): number => 32 - Math.ceil(Math.log2(Math.max(addresses, 1)));

export const RFC_1918 = ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16'];

/** With shared address space, these are what Google calls private ranges. */
export const PRIVATE_RANGES = [...RFC_1918, '100.64.0.0/10'];

export const isPrivate = (cidr: string): boolean => PRIVATE_RANGES.some((range) => contains(range, cidr));

/** Two /1 ranges are as open as one /0. */
export const isEverywhere = (range: unknown): boolean =>
  range === '::/0' || (typeof range === 'string' && isCidr(range) && block(range).prefix < 2);
