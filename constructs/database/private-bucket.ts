import { StorageBucket } from '@cdktf/provider-google/lib/storage-bucket';
import { StorageBucketIamMember } from '@cdktf/provider-google/lib/storage-bucket-iam-member';
import { Construct } from 'constructs';
import { type Grantee, type GranteeInput, toGrantee } from '../access/iam';
import { add } from '../terraform/address';
import { projectOf, type RegionalProps, regionOf, unlessEmpty } from '../terraform/place';

export interface PrivateBucketProps extends RegionalProps {
  /** Unique in all of Cloud Storage. */
  readonly name: string;
  /** @default the region */
  readonly location?: string;
  /**
   * Whether replaced and deleted objects are kept, for 90 days.
   * @default true
   */
  readonly versioning?: boolean;
  /**
   * Whether destroying the bucket deletes what is in it.
   * @default false
   */
  readonly forceDestroy?: boolean;
}

const BUCKET_ROLES = { reader: 'roles/storage.objectViewer', writer: 'roles/storage.objectUser' };

export function grantOnBucket(
  scope: Construct,
  bucket: { id: string; name: string },
  grantee: Grantee,
  access: 'reader' | 'writer',
) {
  return add(scope, StorageBucketIamMember, [bucket.id, ...grantee.key, access], {
    bucket: bucket.name,
    role: BUCKET_ROLES[access],
    member: grantee.member,
    dependsOn: grantee.dependsOn,
  });
}

/** A bucket that only IAM opens, and that can never be made public. */
export class PrivateBucket extends Construct {
  readonly bucket: StorageBucket;

  constructor(scope: Construct, id: string, props: PrivateBucketProps) {
    super(scope, id);
    const versioning = props.versioning ?? true;
    this.bucket = add(this, StorageBucket, [id], {
      project: projectOf(this, props),
      name: props.name,
      location: props.location ?? regionOf(this, props),
      labels: unlessEmpty(props.labels),
      uniformBucketLevelAccess: true,
      publicAccessPrevention: 'enforced',
      forceDestroy: props.forceDestroy ?? false,
      versioning: { enabled: versioning },
      lifecycleRule: versioning
        ? [{ action: { type: 'Delete' }, condition: { daysSinceNoncurrentTime: 90 } }]
        : undefined,
    });
  }

  grant(to: GranteeInput, access: 'reader' | 'writer'): StorageBucketIamMember {
    return grantOnBucket(this, { id: this.node.id, name: this.bucket.name }, toGrantee(to), access);
  }
}
