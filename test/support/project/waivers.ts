/** The file that `gkesql import` wrote, with the `waive` block that it printed, as a user would paste it. */
export function withPrintedWaivers(source: string, printed: string): string {
  const [, block = ''] = /with your own reasons:\n(.*?)\n\d\. /s.exec(printed) ?? [];
  return source.replace(/\}\);\n$/, `${block.replaceAll('<reason>', 'It is still moving.')}\n});\n`);
}
