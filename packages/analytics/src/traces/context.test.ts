import { expect, test } from 'vitest';
import { TraceContexts } from './context.ts';

const [TRACE, SPAN] = ['a'.repeat(32), 'b'.repeat(16)];
const contextOf = (traceparent, sampling = { rate: 1, parentBased: true }) =>
  new TraceContexts(sampling).of({ header: (name) => ({ traceparent, tracestate: 'a=b' })[name] });

test.each([`00-${TRACE}-${SPAN}-01`, `01-${TRACE}-${SPAN}-03-more`])('%s is continued', (traceparent) => {
  expect(contextOf(traceparent)).toMatchObject({ traceId: TRACE, parentId: SPAN, sampled: true, tracestate: 'a=b' });
});

test.each([
  undefined,
  `ff-${TRACE}-${SPAN}-01`,
  `00-${TRACE}-${SPAN}-01-more`,
  `00-${'0'.repeat(32)}-${SPAN}-01`,
  `00-${TRACE}-${'0'.repeat(16)}-01`,
  `00-${TRACE.toUpperCase()}-${SPAN}-01`,
])('%s begins a new trace', (traceparent) => {
  const context = contextOf(traceparent);
  expect(context).toMatchObject({ parentId: undefined, tracestate: undefined });
  expect(context.traceparent).toMatch(/^00-(?!a{32})[\da-f]{32}-[\da-f]{16}-01$/);
});

test("without parent_based, the trace's id decides", () => {
  const sampled = (rate) => contextOf(`00-${TRACE}-${SPAN}-00`, { rate, parentBased: false }).sampled;
  expect([0, 0.66, 0.67, 1].map(sampled)).toEqual([false, false, true, true]);
});
