import { entries } from '../collections';
import type { Place } from '../names';
import { object, optional, type Value } from '../schema/field';
import * as v from '../schema/values';

export const bucketName = v.pattern(/^[a-z0-9][a-z0-9_-]+[a-z0-9]$/, "a bucket's name", 'acme-uploads');

export const bucketLocation = v.pattern(/^[A-Z][A-Z0-9-]+$/, 'a bucket location', 'EU', (s) => s.toUpperCase());

export const bucket = object('BucketSettings', {
  name: optional(bucketName, "The bucket's name, which must be unique in all of Cloud Storage.", {
    default: '`<project>-<environment>-<key>`',
    replaces: ['bucket'],
  }),
  location: optional(bucketLocation, 'The region or multi-region in which the bucket keeps its objects.', {
    default: "the environment's region",
    replaces: ['bucket'],
  }),
  versioning: optional(v.boolean, 'Whether the bucket keeps replaced and deleted objects, for 90 days.', {
    default: '`true`; `false` in development',
  }),
});

export interface Bucket {
  readonly id: string;
  readonly name: string;
  readonly location: string;
  readonly versioning: boolean;
}

export const usualBucketName = ({ project, name }: Place, suffix: string): string => `${project}-${name}-${suffix}`;

export function resolveBuckets(place: Place, written: Record<string, Value<typeof bucket>> | undefined): Bucket[] {
  return entries(written).map(([id, given]) => ({
    id,
    name: given.name ?? usualBucketName({ ...place, name: place.takesOver ?? place.name }, id),
    location: given.location ?? place.region.toUpperCase(),
    versioning: given.versioning ?? place.production,
  }));
}
