const ADA = 'user:ada@example.com';

const databases = {
  cluster: false,
  instances: { main: { databases: ['orders', 'billing'] }, blog: { version: 'MYSQL_8_4', databases: ['wiki'] } },
};
const withAda = { ...databases, people: { [ADA]: {} } };

const DECLARED = 'instances.main.privileges.orders';
const withOrders = (more) => ({ cluster: false, instances: { main: { databases: ['orders'], ...more } } });
const declaring = (orders) => withOrders({ privileges: { orders } });

const repository = { repository: 'acme/infra', repositoryId: 1, ownerId: 2 };
const onGitHub = { cluster: false, github: repository };

export const EDITS = [
  {
    key: 'people',
    given: databases,
    set: {
      [ADA]: { access: { orders: 'writer' }, administers: ['main'] },
      'group:eng@example.com': { access: { wiki: 'reader' } },
    },
    change: {
      'group:eng@example.com': { access: { wiki: 'reader' } },
      'serviceAccount:etl@acme-data.iam.gserviceaccount.com': { access: { billing: 'reader' } },
    },
  },
  {
    key: ['people', ADA, 'access'],
    given: withAda,
    set: { orders: ['reader', 'migrator'], billing: 'reader', wiki: 'reader' },
    change: { orders: 'writer', wiki: 'writer' },
  },
  {
    key: ['people', ADA, 'access'],
    note: 'one more database',
    given: withAda,
    from: { orders: 'reader' },
    change: { orders: 'reader', billing: 'reader' },
  },
  {
    key: ['people', ADA, 'escalate'],
    given: withAda,
    set: { orders: 'writer', wiki: 'writer' },
    change: { orders: 'migrator', billing: 'writer' },
  },
  { key: ['people', ADA, 'administers'], given: withAda, set: ['main'], change: ['blog'] },

  {
    key: 'deployers',
    given: { cluster: false },
    set: [ADA, 'group:platform@example.com'],
    change: [ADA, 'group:sre@example.com'],
  },
  { key: 'auditLogs', given: databases, set: true, change: false },
  { key: 'auditLogs', note: 'back to the default', given: databases, from: true, change: undefined },

  { key: 'github', given: { cluster: false }, set: repository, change: { ...repository, repositoryId: 3 } },
  { key: 'github.repository', given: onGitHub, from: 'acme/infra', change: 'acme/platform' },
  { key: 'github.repositoryId', given: onGitHub, from: 1, change: 3 },
  { key: 'github.ownerId', given: onGitHub, from: 2, change: 4 },
  { key: 'github.projectNumber', given: onGitHub, set: 123456789012, change: 210987654321 },
  { key: 'github.branch', given: onGitHub, set: 'release', change: 'trunk' },
  { key: 'github.withoutReviewers', given: onGitHub, set: 'Our plan has none.', change: 'There is one of us.' },

  {
    key: ['people', ADA, 'expires'],
    given: { ...databases, people: { [ADA]: { access: { orders: 'reader' }, escalate: { orders: 'writer' } } } },
    set: '2027-03-01',
    change: '2027-06-01',
  },
  {
    key: ['people', ADA, 'access'],
    note: 'monitor',
    given: withAda,
    set: { orders: 'monitor' },
    change: { billing: 'monitor' },
  },
  {
    key: ['people', ADA, 'escalate'],
    note: 'monitor',
    given: { ...withOrders({}), people: { [ADA]: {} } },
    set: { orders: 'monitor' },
    change: { orders: 'reader' },
  },
  {
    key: 'people',
    note: 'the last monitor',
    given: withOrders({}),
    from: { [ADA]: { access: { orders: 'monitor' } } },
    change: {},
  },

  {
    key: 'instances.main.privileges',
    given: databases,
    set: { orders: { temporaryTables: ['writer'] } },
    change: { billing: { temporaryTables: ['writer'] } },
  },
  { key: `${DECLARED}.temporaryTables`, given: declaring({}), set: ['writer'], change: ['reader'] },
  {
    key: `${DECLARED}.schemas`,
    given: declaring({}),
    set: { public: { reader: [] } },
    change: { vault: { reader: [] } },
  },
  {
    key: `${DECLARED}.schemas.public.reader`,
    given: declaring({ schemas: { public: {} } }),
    set: [],
    change: ['USAGE'],
  },
  {
    key: `${DECLARED}.schemas.public.reader`,
    note: 'closed',
    given: declaring({ schemas: { public: {} } }),
    from: ['USAGE'],
    change: [],
  },
  {
    key: `${DECLARED}.schemas.public.writer`,
    given: declaring({ schemas: { public: {} } }),
    set: [],
    change: ['USAGE'],
  },
  {
    key: `${DECLARED}.schemas.public.writer`,
    note: 'closed',
    given: declaring({ schemas: { public: {} } }),
    from: ['USAGE'],
    change: [],
  },
  {
    key: `${DECLARED}.tables`,
    given: declaring({}),
    set: { ledger: { writer: [] } },
    change: { users: { reader: [] } },
  },
  {
    key: `${DECLARED}.tables.users.reader`,
    given: declaring({ tables: { users: {} } }),
    set: ['SELECT (id)'],
    change: ['SELECT'],
  },
  {
    key: `${DECLARED}.tables.users.writer`,
    given: declaring({ tables: { users: {} } }),
    set: ['INSERT'],
    change: ['TRUNCATE'],
  },
  {
    key: `${DECLARED}.functions`,
    given: declaring({}),
    set: { purge: { writer: [] } },
    change: { total: { writer: [] } },
  },
  {
    key: `${DECLARED}.functions.total.reader`,
    given: declaring({ functions: { total: {} } }),
    set: [],
    change: ['EXECUTE'],
  },
  {
    key: `${DECLARED}.functions.total.reader`,
    note: 'closed',
    given: declaring({ functions: { total: {} } }),
    from: ['EXECUTE'],
    change: [],
  },
  {
    key: `${DECLARED}.functions.total.writer`,
    given: declaring({ functions: { total: {} } }),
    set: [],
    change: ['EXECUTE'],
  },
  {
    key: `${DECLARED}.functions.total.writer`,
    note: 'closed',
    given: declaring({ functions: { total: {} } }),
    from: ['EXECUTE'],
    change: [],
  },
  {
    key: 'instances.main.unmanaged',
    given: withOrders({}),
    set: { roles: ['visitor'] },
    change: { databases: ['scratch'] },
  },
  {
    key: 'instances.main.unmanaged.roles',
    given: withOrders({ unmanaged: {} }),
    set: ['visitor'],
    change: ['debezium'],
  },
  {
    key: 'instances.main.unmanaged.databases',
    given: withOrders({ unmanaged: {} }),
    set: ['scratch'],
    change: ['legacy'],
  },
];
