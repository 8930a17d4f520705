import { domainToASCII } from 'node:url';
import { entries } from '../collections';
import { digest, fit, type Place } from '../names';
import { Refusal, value } from '../schema/field';
import * as v from '../schema/values';
import { show } from '../wording';

/** With a DNS authorization of the project's own, Certificate Manager takes no longer name. */
const LONGEST = 220;

const HOST_NAME = /^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z]([a-z0-9-]{0,61}[a-z0-9])$/;

/** Endings that are reserved, so that no public certificate is ever issued under them. */
const NOT_PUBLIC = /\.(local|localhost|internal|test|invalid|example|lan|home|corp|arpa|onion)$/;

/** A name in the form that DNS has it: in lower case and ASCII, with no final dot. */
export const dnsForm = (name: string): string => domainToASCII(name.trim().replace(/\.$/, ''));

/** Segments that neither kind of load balancer would read as anything but themselves. */
const PATH_PREFIX = /^(\/(?!\.\.?(\/|$))[\w.~@-]+)*$/;
const LONGEST_PATH = 1000;

const FORM = "Write it like 'api.example.com' or 'example.com/api', with no scheme or port.";

/** The host of an entry of `domains`, and its path prefix, which is empty for the whole host. */
export function splitDomain(entry: string): { host: string; prefix: string } {
  const slash = entry.includes('/') ? entry.indexOf('/') : entry.length;
  return { host: entry.slice(0, slash), prefix: entry.slice(slash) };
}

export const domain = value('string', (input) => {
  const { host, prefix: written } = splitDomain(typeof input === 'string' ? input.trim() : '');
  const prefix = written.replace(/\/$/, '');
  if (host.includes('*')) return new Refusal(`${show(input)} is a wildcard.`, 'List each host name by itself.');
  const name = /[:?#@\\]/.test(host) ? '' : dnsForm(host);
  if (!HOST_NAME.test(name) || name.length > LONGEST) return new Refusal(`${show(input)} is not a host name.`, FORM);
  if (NOT_PUBLIC.test(name))
    return new Refusal(
      `${show(input)} is not a public name, so it cannot get a certificate.`,
      'Use a domain that you have registered.',
    );
  if (prefix.length > LONGEST_PATH || !PATH_PREFIX.test(prefix))
    return new Refusal(
      `${show(written)} is not a path prefix.`,
      "Write it like 'example.com/api', with no wildcard or query. That covers everything under /api too.",
    );
  return name + prefix;
});

/** In place of a zone, for a domain whose records are added by hand. */
export const MANUAL = 'manual';

export const dnsZone = v.pattern(
  /^(projects\/[a-z0-9-]+\/managedZones\/)?[a-z]([a-z0-9-]{0,61}[a-z0-9])?$/,
  "a Cloud DNS zone's name",
  'example-com',
);

export interface Domain {
  readonly host: string;
  /** The name of its certificate, and of that certificate's authorization. */
  readonly certificate: string;
  /** Missing where the records are added by hand. */
  readonly zone?: { readonly project: string; readonly name: string };
}

/** The entry of `dnsZones` that a host is in: the longest that matches. */
export function zoneEntryOf(host: string, zones: Readonly<Record<string, string>> | undefined): string | undefined {
  const holding = entries(zones).filter(([suffix]) => `.${host}`.endsWith(`.${dnsForm(suffix)}`));
  return holding.toSorted(([a], [b]) => b.length - a.length)[0]?.[1];
}

export function resolveDomain(place: Place, host: string, zones: Readonly<Record<string, string>> | undefined): Domain {
  const entry = zoneEntryOf(host, zones) ?? MANUAL;
  const [, project = place.project, name = entry] = /^projects\/(.+)\/managedZones\/(.+)$/.exec(entry) ?? [];
  // The digest tells a.b-c.com from a-b.c.com.
  const certificate = fit(
    `${place.takesOver ?? place.name}-${host.replaceAll('.', '-')}-${digest(host).slice(0, 4)}`,
    63,
  );
  return { host, certificate, zone: entry === MANUAL ? undefined : { project, name } };
}

/** The Service that the load balancer uses. It is apart from the workload's own, because its port must never change. */
export const publicServiceName = (workload: string): string => `${workload}-https`;

/** How many of a workload's `sourceRanges` fit in one rule of Cloud Armor. */
export const RANGES_IN_A_RULE = 10;

/** The name of a load balancer's parts. Compute Engine's names have 63 characters, and `-redirect` may be added to this one. */
export const frontName = ({ cloudName }: { readonly cloudName: string }): string => fit(`${cloudName}-https`, 54);

/** The HTTPRoute of a workload's paths on one host. Its whole hosts share one that is named like its Service. */
export const pathRouteName = (workload: string, host: string): string =>
  `${publicServiceName(workload)}-${digest(host).slice(0, 8)}`;
