// Where the address ranges lie, and how large they may be.
import { distinctBy, sortedBy } from '../collections';
import type { Environment } from '../environment/environment';
import type { Problem } from '../finding';
import { LARGEST_NODES_PREFIX, LARGEST_SERVICES_PREFIX } from '../google/gke-limits';
import { FORBIDDEN, UNROUTED } from '../google/ranges';
import type { Rule } from '../rule';
import { listOf } from '../wording';
import { LONGEST_BLOCK_PREFIX, RANGE_NAMES } from './address-plan';
import { type RangeUse, rangeUses } from './capacity';
import { block, contains, isPrivate, overlaps, RFC_1918 } from './cidr';

const LONGEST_PREFIX: Record<string, number> = { pods: 24, services: 28, serverless: 26, privateServices: 24 };

const SHORTEST_FOR_GKE: Record<string, number> = { nodes: LARGEST_NODES_PREFIX, services: LARGEST_SERVICES_PREFIX };

/** The `needs` of a rule that depends on the address plan. */
export const RANGE_KEYS = ['network.cidr', 'network.ranges', 'network.replicaRanges'];

/** Whether the file sets this range itself, so that it is not carved from `network.cidr`. */
export const overridden = (range: RangeUse) => range.path.length > 2;

/** Ranges that exist, or that the user wrote down. The rest are only set aside. */
const inForce = (range: RangeUse) => range.active || overridden(range);

const describe = ({ name, cidr }: RangeUse) => `the ${name} range ${cidr}`;

const move = (range: RangeUse) => (overridden(range) ? `Move ${range.key}` : `Move network.cidr, or set ${range.key},`);

/** A block of the same size that is clear of everything else in the file. */
function freeBlock(environment: Environment, range: RangeUse): string {
  const others = rangeUses(environment).filter((other) => overridden(other) || overridden(range));
  const taken = [...others.map((other) => other.cidr), ...(environment.network.written.reserved ?? [])];
  const { prefix } = block(overridden(range) ? range.cidr : environment.network.cidr);
  const step = 2 ** Math.max(16 - prefix, 0);
  const candidates = [
    ...Array.from({ length: Math.floor(128 / step) }, (_, i) => `10.${i * step}.0.0/${prefix}`).slice(1),
    ...(prefix >= 10 ? [`100.64.0.0/${prefix}`] : []),
  ];
  const free = candidates.find((candidate) => !taken.some((cidr) => overlaps(cidr, candidate)));
  return free ? `to a free block, such as ${overridden(range) ? '' : 'network.cidr '}'${free}'.` : 'to a free block.';
}

/** A moved block mends every range carved from it, so one finding is enough. */
const oncePerKey = (problems: Problem[]) =>
  distinctBy(
    sortedBy(problems, (problem) => problem.severity ?? 'error'),
    (problem) => problem.path.join('.'),
  );

/** Of two ranges that overlap, the one to report. */
function toMove(earlier: RangeUse, later: RangeUse): RangeUse {
  if (earlier.existing !== later.existing) return earlier.existing ? later : earlier;
  return overridden(later) || !overridden(earlier) ? later : earlier;
}

/** The ranges that the file can move or resize. Google has accepted the others already. */
const ownRanges = (environment: Environment) => rangeUses(environment).filter(({ existing }) => !existing);

function* overlapping(environment: Environment): Generator<Problem> {
  const ranges = rangeUses(environment);
  const { reserved = [], cidr: chosenBlock } = environment.network.written;
  for (const [index, range] of ranges.entries()) {
    for (const earlier of ranges.slice(0, index).filter((other) => overlaps(other.cidr, range.cidr))) {
      // A private endpoint can be among the nodes' addresses.
      if (range.existing && earlier.existing && range.name === 'controlPlane') continue;
      const moved = toMove(earlier, range);
      const kept = moved === range ? earlier : range;
      const both = inForce(moved) && inForce(kept);
      yield {
        path: moved.path,
        severity: both ? 'error' : 'warning',
        message: `The ${moved.name} range ${moved.cidr} overlaps ${describe(kept)}${both ? '' : ', which is set aside for later'}.`,
        fix: moved.existing
          ? `Set ${moved.key} to the range that it really has.`
          : `${move(moved)} ${freeBlock(environment, moved)}`,
      };
    }
  }
  for (const [index, cidr] of reserved.entries()) {
    const hits = ranges.filter((range) => !range.existing && overlaps(range.cidr, cidr));
    yield* oncePerKey(
      hits.map((range) => ({
        path: overridden(range) || chosenBlock ? range.path : ['network', 'reserved', index],
        severity: inForce(range) ? 'error' : 'warning',
        message: `The reserved range ${cidr} (network.reserved) overlaps ${describe(range)}${inForce(range) ? '' : ', which is set aside for later'}.`,
        fix: `${move(range)} ${freeBlock(environment, range)}`,
      })),
    );
  }
}

function* misshapen(environment: Environment): Generator<Problem> {
  const { cidr, written } = environment.network;
  const { prefix } = block(cidr);
  // A cluster that is still to be created has to fit the ranges that it is given.
  const ranges = rangeUses(environment).filter(({ existing }) => !existing || !environment.cluster?.adopt);
  if ((prefix < 8 || prefix > LONGEST_BLOCK_PREFIX) && ranges.some((range) => range.active && !overridden(range))) {
    const fix = `Use a block from /8 to /${LONGEST_BLOCK_PREFIX}, or set each of network.ranges: ${listOf(RANGE_NAMES)}.`;
    yield {
      path: ['network', 'cidr'],
      message: `${written.cidr} is too ${prefix < 8 ? 'large' : 'small'} to carve.`,
      fix,
    };
  }
  for (const { name, cidr: own, path } of ranges.filter(overridden)) {
    const size = block(own).prefix;
    const longest = LONGEST_PREFIX[name] ?? 29;
    const shortest = (environment.cluster && SHORTEST_FOR_GKE[name]) ?? 8;
    if (name === 'controlPlane' ? size !== 28 : size > longest || size < shortest) {
      const wanted = name === 'controlPlane' ? 'exactly a /28' : `from /${shortest} to /${longest}`;
      yield {
        path,
        message: `The ${name} range ${own} is a /${size}; it must be ${wanted}.`,
        fix: `Make it ${wanted}.`,
      };
    }
  }
}

export const rangeRules: Rule[] = [
  {
    id: 'range-overlap',
    what: 'No two ranges overlap, and none overlaps `network.reserved`. Overlapping a range that is only set aside is a warning.',
    why: 'Google refuses the subnet, or traffic to the other network goes astray.',
    needs: ['network.cidr', 'network.ranges.!'],
    check: overlapping,
  },
  {
    id: 'range-forbidden',
    what: "No range overlaps loopback, link-local, multicast, Google's own ranges or Docker's `172.17.0.0/16`. For one that exists already, that is a warning.",
    why: 'Google refuses the subnet, or Cloud SQL cannot be reached from it.',
    check: (environment) =>
      oncePerKey(
        rangeUses(environment).flatMap((range) =>
          FORBIDDEN.filter(([cidr]) => inForce(range) && overlaps(cidr, range.cidr)).map(([cidr, reason]) => ({
            path: range.path,
            severity: range.existing ? 'warning' : 'error',
            message: `The ${range.name} range ${range.cidr} overlaps ${cidr}, ${reason}.`,
            fix: range.existing
              ? 'It exists already, so keep the clients of a private IP instance out of that part of it.'
              : `${move(range)} ${freeBlock(environment, range)}`,
          })),
        ),
      ),
  },
  {
    id: 'range-unusual',
    severity: 'warning',
    what: 'The ranges that are created are private, and clear of `10.128.0.0/9`.',
    why: 'A public range hides that part of the internet, and `10.128.0.0/9` rules out peering with a `default` network.',
    check: (environment) =>
      oncePerKey(
        ownRanges(environment).flatMap((range) => {
          const { cidr, name, path } = range;
          const local =
            isPrivate(cidr) ||
            [...UNROUTED, ...FORBIDDEN.map(([known]) => known)].some((known) => contains(known, cidr));
          if (!inForce(range) || (local && !overlaps(cidr, '10.128.0.0/9'))) return [];
          const message = `The ${name} range ${cidr} ${local ? 'overlaps 10.128.0.0/9, which auto-mode networks use' : 'is public address space'}.`;
          return [{ path, message, fix: `${move(range)} ${freeBlock(environment, range)}` }];
        }),
      ),
  },
  {
    id: 'private-ip-clients',
    severity: 'warning',
    what: 'The clients of a private IP instance are in RFC 1918 ranges.',
    why: 'Cloud SQL learns routes to other ranges only when they are exported, and refuses direct connections from them.',
    needs: RANGE_KEYS,
    *check(environment) {
      const clients = rangeUses(environment).filter(
        ({ name, needed }) => needed > 0 && /^(nodes|pods|serverless|endpoints)$/.test(name),
      );
      const outside = clients.find(({ cidr }) => !RFC_1918.some((range) => contains(range, cidr)));
      for (const { connectivity, path } of environment.instances) {
        if (!outside || connectivity !== 'privateIp') continue;
        const message = `Clients in ${describe(outside)} are outside RFC 1918.`;
        yield {
          path: [...path, 'connectivity'],
          message,
          fix: "Use 'psc', or export the range's route on the private services peering.",
        };
      }
    },
  },
  {
    id: 'range-size',
    what: 'The control plane is a /28; pods and private services are at least a /24, serverless a /26, services a /28, any subnet a /29. GKE takes at most a /16 for services and a /9 for nodes.',
    why: 'Google refuses other sizes.',
    needs: ['network.ranges.!'],
    check: misshapen,
  },
];
