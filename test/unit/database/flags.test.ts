import { findingsOf, withInstance } from '../../support/environments/settings';
import { flagsOf, INSTANCE } from '../../support/environments/sql-instances';
import { only, stacksOf } from '../../support/environments/stacks';

const MYSQL = 'MYSQL_8_4';

test.each([
  { version: MYSQL, name: 'cloudsql_mysql_audit', written: 'ON', sent: 'ON' },
  { version: MYSQL, name: 'cloudsql_mysql_audit', written: true, sent: 'ON' },
  { version: MYSQL, name: 'slow_query_log', written: 'ON', sent: 'on' },
  { version: MYSQL, name: 'binlog_row_image', written: 'MINIMAL', sent: 'minimal' },
  { version: MYSQL, name: 'log_output', written: 'file,table', sent: 'FILE,TABLE' },
  { version: MYSQL, name: 'long_query_time', written: 0.5, sent: '0.5' },
  { name: 'log_statement', written: 'DDL', sent: 'ddl' },
  { name: 'log_min_duration_statement', written: -1, sent: '-1' },
  { name: 'shared_buffers', written: 327680, sent: '327680' },
  { name: 'timezone', written: 'Europe/Rome', sent: 'Europe/Rome' },
])('$name: $written is sent as $sent', ({ version, name, written, sent }) => {
  const file = withInstance({ version, flags: { [name]: written } });
  expect(findingsOf(file)).toEqual([]);
  expect(flagsOf(only(stacksOf(file).database, INSTANCE))[name]).toBe(sent);
});

test.each([
  { flags: { shared_preload_libraries: 'pg_cron' }, fix: /cloudsql\.enable_/ },
  { flags: { wal_level: 'logical' }, fix: /cloudsql.logical_decoding/ },
  { flags: { slow_query_log: true }, fix: /^Remove it/ },
  { flags: { io_method: 'worker' }, fix: /version 18 or later/ },
  { flags: { work_mem: '64MB' }, fix: /^Write 65536\.$/ },
  { flags: { shared_buffers: '2GB' }, fix: /^Write 262144\.$/ },
  { flags: { log_min_duration_statement: '2s' }, fix: /^Write 2000\.$/ },
  { flags: { shared_buffers: 2097152 }, fix: /from 98304 to 589824/ },
  { flags: { work_mem: 63 }, fix: /64 or more/ },
  { flags: { log_statement: 'dll' }, fix: /Did you mean '(ddl|all)'/ },
  { flags: { log_checkpoints: 'enabled' }, fix: /true or false/ },
  { version: MYSQL, flags: { 'slow-query-log': true }, fix: /'slow_query_log'/ },
  { version: MYSQL, flags: { query_cache_size: 0 }, fix: /last version was 5.7/ },
  { version: MYSQL, flags: { max_allowed_packet: '64M' }, fix: /^Write 67108864\.$/ },
])('$flags is refused, with its fix', ({ version, flags, fix }) => {
  expect(findingsOf(withInstance({ version, flags }))).toMatchObject([
    { severity: 'error', fix: expect.stringMatching(fix) },
  ]);
});

test('a flag that is only missing from the catalogue is a warning, and is sent', () => {
  const file = withInstance({ flags: { brand_new_flag: 1 } });
  expect(findingsOf(file)).toMatchObject([{ rule: 'unknown-flag', severity: 'warning' }]);
  expect(flagsOf(only(stacksOf(file).database, INSTANCE)).brand_new_flag).toBe('1');
});

test.each([
  { tier: 'db-perf-optimized-N-128', memoryGb: 864 },
  { tier: 'db-perf-optimized-N-96', memoryGb: 768 },
  { tier: 'db-perf-optimized-C4-2', memoryGb: 15 },
  { tier: 'db-perf-optimized-C4-4', memoryGb: 31 },
  { tier: 'db-perf-optimized-C4-8', memoryGb: 62 },
])('shared_buffers on $tier is a share of $memoryGb GB', ({ tier, memoryGb }) => {
  const pages = (share) => (memoryGb * 2 ** 17 * share) / 100;
  const found = (shared_buffers) => findingsOf(withInstance({ tier, diskSizeGb: 20, flags: { shared_buffers } }));
  expect(found(Math.ceil(pages(10)))).toEqual([]);
  expect(found(pages(75))).toMatchObject([
    { rule: 'flag-value', fix: expect.stringContaining(`from ${Math.ceil(pages(10))} to ${Math.floor(pages(60))},`) },
  ]);
});
