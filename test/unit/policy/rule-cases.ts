import { settings, withInstance, withWorkload } from '../../support/environments/settings';
import {
  IN_DEVELOPMENT,
  PASSWORDS_WAIVED,
  type RuleCase,
  withAdoptedCluster,
  withCluster,
  withPerson,
} from '../../support/environments/rule-cases';
import { ADOPTED } from '../database/rule-cases';

const adopting = (adopt: object, more?: object) => withInstance({ ...ADOPTED, adopt: { name: 'old', ...adopt } }, more);
const MOVING = { waive: { 'public-address': { reason: 'Its clients are moving.', resources: ['instances.main'] } } };

export const POLICY_CASES: RuleCase[] = [
  {
    rule: 'public-address',
    path: 'instances.main.adopt.publicAddress',
    breaks: adopting({ publicAddress: true }),
    nearMiss: adopting({ publicAddress: true }, MOVING),
  },
  {
    rule: 'public-address',
    path: 'instances.main.adopt.authorizedNetworks.0',
    breaks: adopting({ authorizedNetworks: ['203.0.113.7'] }),
    nearMiss: adopting({ authorizedNetworks: ['100.64.0.0/14'] }),
  },
  {
    rule: 'public-address',
    path: 'cluster.adopt.publicNodes',
    breaks: withAdoptedCluster({ publicNodes: true }),
    nearMiss: withAdoptedCluster({ publicNodes: false }),
  },
  {
    rule: 'open-firewall',
    path: 'instances.main.adopt.authorizedNetworks.0',
    breaks: adopting({ publicAddress: true, authorizedNetworks: ['0.0.0.0/0'] }, MOVING),
    nearMiss: adopting({ publicAddress: true, authorizedNetworks: ['203.0.113.0/24'] }, MOVING),
  },
  {
    rule: 'basic-role',
    path: 'workloads.api.roles.0',
    breaks: withWorkload({ roles: ['roles/editor'] }),
    nearMiss: withWorkload({ roles: ['roles/pubsub.editor'] }),
  },
  {
    rule: 'secret-in-state',
    path: 'workloads.api.env.DB_PASSWORD',
    breaks: withWorkload({ env: { DB_PASSWORD: 'hunter2' } }),
    nearMiss: withWorkload({
      env: {
        DB_PASSWORD_FILE: '/a',
        PASSWORD_MIN_LENGTH: '12',
        TOKEN_URL: 'https://a.example',
        USE_TOKEN: 'true',
        BYPASS: 'x',
      },
    }),
  },
  {
    rule: 'secret-in-state',
    path: 'workloads.api.env.CACHE',
    breaks: withWorkload({ env: { CACHE: 'redis://:hunter2@cache:6379' } }),
    nearMiss: withWorkload({ env: { CACHE: 'redis://app@cache:6379/a:b@c' } }),
  },
  {
    rule: 'secret-in-state',
    path: 'workloads.api.env.Db:Password',
    breaks: withWorkload({ runtime: 'cloudRun', image: 'app:1', env: { 'Db:Password': 'hunter2' } }),
    nearMiss: withWorkload({ runtime: 'cloudRun', image: 'app:1', env: { 'Db:Name': 'orders' } }),
  },
  {
    rule: 'secret-in-state',
    path: 'workloads.api.args.0',
    breaks: withWorkload({ args: ['--password=hunter2'] }),
    nearMiss: withWorkload({ args: ['--password=${PASSWORD}'] }),
  },
  {
    rule: 'password-user',
    path: 'workloads.api.auth',
    breaks: withWorkload({ auth: 'password', access: { orders: 'reader' } }),
    nearMiss: withWorkload({ auth: 'password', access: { orders: 'reader' } }, PASSWORDS_WAIVED),
  },
  {
    rule: 'production-backups',
    path: 'instances.main.backups',
    breaks: withInstance({ backups: false, highAvailability: false }),
    nearMiss: withInstance({ backups: false }, IN_DEVELOPMENT),
  },
  {
    rule: 'production-deletion-protection',
    path: 'cluster.deletionProtection',
    breaks: withCluster({ deletionProtection: false }),
    nearMiss: settings({ ...IN_DEVELOPMENT, cluster: { deletionProtection: false } }),
  },
  {
    rule: 'standing-write-access',
    path: 'people.group:a@x.com.access.orders',
    breaks: withPerson('group:a@x.com', { access: { orders: 'writer' } }),
    nearMiss: withPerson('group:a@x.com', { escalate: { orders: 'writer' } }),
  },
  {
    rule: 'waiver',
    path: 'waive.tier',
    breaks: settings({ waive: { tier: 'We like it.' } }),
    nearMiss: settings({ waive: { 'basic-role': 'We like it.' } }),
  },
  {
    rule: 'waiver',
    path: 'waive.basic-role',
    breaks: settings({ waive: { 'basic-role': ' ' } }),
    nearMiss: settings({ waive: { 'basic-role': 'For a week.' } }),
  },
  {
    rule: 'secret-in-state',
    path: 'workloads.api.env.STRIPE_KEY',
    breaks: withWorkload({ env: { STRIPE_KEY: 'sk_live_abc' } }),
    nearMiss: withWorkload({ env: { STRIPE_KEY: 'pk_live_abc' } }),
  },
  {
    rule: 'secret-in-state',
    path: 'workloads.api.env.API_TOKEN',
    breaks: withWorkload({ env: { API_TOKEN: '4096' } }),
    nearMiss: withWorkload({ env: { MAX_TOKEN: '4096' } }),
  },
];
