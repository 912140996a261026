import 'uplot/dist/uPlot.min.css';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { NOTHING } from '../lib/format.ts';
import { Headings } from './table.tsx';

/** A canvas cannot follow the theme, so these colours suit both light and dark. */
export const INKS = {
  blue: '#6470f0',
  amber: '#d98a0b',
  red: '#e5484d',
  teal: '#12a594',
  violet: '#a35bd6',
  grey: '#7d8597',
};

const HEIGHT = 220;
const LABEL_WIDTH = 70;

export interface Line {
  readonly label: string;
  readonly ink: string;
  readonly values: readonly (number | null)[];
}

export interface ChartProps {
  readonly label: string;
  readonly times: readonly string[];
  readonly lines: readonly Line[];
  /** The times are the starts of days in UTC, and are labelled so in every time zone. */
  readonly isDaily?: boolean;
  readonly hasBars?: boolean;
  format(value: number): string;
}

const dayOf = (ms: number): string =>
  new Date(ms).toLocaleDateString(undefined, { month: 'short', day: 'numeric', timeZone: 'UTC' });

const timeOf = (ms: number): string =>
  new Date(ms).toLocaleString(undefined, { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' });

/** uPlot would put its ticks at local midnights. These are the days themselves, counted back from the last. */
function dayTicks({ data: [days], width }: uPlot): number[] {
  const step = Math.ceil(days.length / Math.max(1, width / LABEL_WIDTH - 2));
  return Array.from(days).filter((_, at) => (days.length - 1 - at) % step === 0);
}

function optionsOf({ lines, format, isDaily, hasBars }: ChartProps, width: number): uPlot.Options {
  const axis = { stroke: INKS.grey, font: '12px system-ui', ticks: { show: false } };
  const labelOf = (seconds: number): string => (isDaily ? dayOf : timeOf)(seconds * 1000);
  const series = lines.map(
    ({ label, ink }, index): uPlot.Series => ({
      label,
      stroke: ink,
      width: hasBars ? 0 : 2,
      fill: hasBars ? ink : index === 0 ? `${ink}1f` : undefined,
      ...(hasBars && { paths: uPlot.paths.bars?.({ size: [0.7, 40] }) }),
      // A value between two gaps would otherwise not be drawn.
      points: { show: !hasBars && lines[index]?.values.includes(null), size: 5, fill: ink },
      value: (_, value) => (value === null ? '' : format(value)),
    }),
  );
  return {
    width,
    height: HEIGHT,
    padding: [12, 28, 0, 0],
    cursor: { y: false, drag: { x: false } },
    scales: { y: { range: (_, _least, most) => [0, Math.max(4, most * 1.1)] } },
    axes: [
      {
        ...axis,
        space: LABEL_WIDTH,
        grid: { show: false },
        ...(isDaily && { splits: dayTicks, values: (_, ticks) => ticks.map(labelOf) }),
      },
      {
        ...axis,
        size: 64,
        space: 45,
        grid: { stroke: `${INKS.grey}30`, width: 1 },
        values: (_, ticks) => ticks.map(format),
      },
    ],
    series: [{ label: isDaily ? 'Day' : 'Time', value: (_, time) => (time ? labelOf(time) : '') }, ...series],
  };
}

function Plot(props: ChartProps): VNode {
  const element = useRef<HTMLElement>(null);
  useEffect(() => {
    const box = element.current as HTMLElement;
    const data = [props.times.map((time) => Date.parse(time) / 1000), ...props.lines.map(({ values }) => [...values])];
    const plot = new uPlot(optionsOf(props, box.clientWidth), data as uPlot.AlignedData, box);
    const observer = new ResizeObserver(() => plot.setSize({ width: box.clientWidth, height: HEIGHT }));
    observer.observe(box);
    return () => {
      observer.disconnect();
      plot.destroy();
    };
  }, [props]);
  return <figure class="chart" ref={element} aria-hidden="true" />;
}

function ChartTable({ label, times, lines, isDaily, format }: ChartProps): VNode {
  const newestFirst = times.map((time, at) => ({ time, at })).reverse();
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="chart-table" tabIndex={0} aria-label={label}>
      <table aria-label={label}>
        <Headings of={[isDaily ? 'Day, in UTC' : 'From', ...lines.map((line) => line.label)]} />
        <tbody>
          {newestFirst.map(({ time, at }) => (
            <tr key={time}>
              <th scope="row">{(isDaily ? dayOf : timeOf)(Date.parse(time))}</th>
              {lines.map(({ label: name, values: { [at]: value } }) => (
                <td key={name}>{typeof value === 'number' ? format(value) : NOTHING}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** A canvas says nothing to a keyboard or a screen reader, so the same figures come as a table. */
export function Chart(props: ChartProps): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Plot {...props} />
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary aria-label={`Show as a table: ${props.label}`}>Show as a table</summary>
        {isOpen && <ChartTable {...props} />}
      </details>
    </>
  );
}
