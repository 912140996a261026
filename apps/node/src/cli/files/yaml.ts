import { yaml } from '@conclave/core';

const MAX_FLOW_LENGTH = 80;

/** YAML as people write it: a short list of plain values stays on one line. */
export function toYaml(value: unknown, comments: readonly string[] = []): string {
  const { Document, isScalar, visit } = yaml();
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar) && JSON.stringify(list).length <= MAX_FLOW_LENGTH;
    },
  });
  const head = comments.map((comment) => `# ${comment.replace(/\p{Cc}|[\u2028\u2029]/gu, ' ')}\n`).join('');
  return head + document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
