import { explain as explanationOf } from '../../model/environment/explanation';
import { type FolderOptions, loadEnvironment } from '../load';
import { codeBlock, markdownTable } from '../markdown';
import { paint, print, printJson, textTable } from '../output';

function tables({
  access,
  ranges,
  connections,
}: ReturnType<typeof explanationOf>): [title: string, rows: string[][]][] {
  return [
    [
      'Access',
      [
        ['Database', 'Who', 'Role', 'Route'],
        ...access.map(({ database, who, role, route }) => [database, who, role, route]),
      ],
    ],
    [
      'Address plan',
      [
        ['Range', 'CIDR', 'Holds', 'Needed', 'Headroom'],
        ...ranges.map(({ name, cidr, capacity, unit, needed, headroom, inUse }) => [
          name,
          cidr,
          `${capacity} ${unit}`,
          inUse ? `${needed}` : 'set aside',
          `${headroom}`,
        ]),
      ],
    ],
    ...connections.map(({ instance, maxConnections, total, people, reserved, workloads }): [string, string[][]] => [
      `Connections to ${instance}: ${total} of ${maxConnections ?? 'an unknown limit'}`,
      [
        ['Who', 'Database', 'Peak copies', 'Pool', 'Connections'],
        ...workloads.map((each) => [
          each.workload,
          each.database,
          `${each.peakInstances}`,
          `${each.poolSize}`,
          `${each.connections}`,
        ]),
        ['people', '', '', '', `${people}`],
        ['reserved', '', '', '', `${reserved}`],
      ],
    ]),
  ];
}

export function explain(name: string, options: FolderOptions & { format: string; json?: boolean }): void {
  const explanation = explanationOf(loadEnvironment(name, options));
  if (options.json || options.format === 'json') return printJson(explanation);
  const sections =
    options.format === 'markdown'
      ? [
          `# ${name}`,
          ...tables(explanation).flatMap(([title, rows]) => [`## ${title}`, markdownTable(rows)]),
          '## Diagram',
          codeBlock(explanation.diagram, 'mermaid'),
        ]
      : [
          ...tables(explanation).map(([title, rows]) => `${paint('bold', title)}\n${textTable(rows)}`),
          `${paint('bold', 'Diagram (Mermaid)')}\n${explanation.diagram}`,
        ];
  print(sections.join('\n\n'));
}
