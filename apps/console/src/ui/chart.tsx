import 'uplot/dist/uPlot.min.css';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';

/** A canvas cannot follow the theme, so these colours suit both light and dark. */
export const INKS = { blue: '#6470f0', amber: '#d98a0b', red: '#e5484d', teal: '#12a594', grey: '#7d8597' };

const HEIGHT = 220;

export interface Line {
  readonly label: string;
  readonly ink: string;
  readonly values: readonly (number | null)[];
}

export interface ChartProps {
  readonly label: string;
  readonly times: readonly string[];
  readonly lines: readonly Line[];
  /** The values are counts, of days in UTC. */
  readonly isDaily?: boolean;
  format(value: number): string;
}

function optionsOf({ lines, format, isDaily }: ChartProps, width: number): uPlot.Options {
  const axis = { stroke: INKS.grey, font: '12px system-ui', ticks: { show: false } };
  const day = (seconds: number): string =>
    new Date(seconds * 1000).toLocaleDateString(undefined, { month: 'short', day: 'numeric', timeZone: 'UTC' });
  const series = lines.map(
    ({ label, ink }, index): uPlot.Series => ({
      label,
      stroke: ink,
      width: isDaily ? 0 : 2,
      fill: isDaily ? ink : index === 0 ? `${ink}1f` : undefined,
      ...(isDaily && { paths: uPlot.paths.bars?.({ size: [0.7, 40] }) }),
      // A value between two gaps would otherwise not be drawn.
      points: { show: !isDaily && lines[index]?.values.includes(null), size: 5, fill: ink },
      value: (_, value) => (value === null ? '' : format(value)),
    }),
  );
  return {
    width,
    height: HEIGHT,
    ...(isDaily && { tzDate: (seconds: number) => uPlot.tzDate(new Date(seconds * 1000), 'UTC') }),
    padding: [12, 28, 0, 0],
    cursor: { y: false, drag: { x: false } },
    scales: { y: { range: (_, _least, most) => [0, Math.max(4, most * 1.1)] } },
    axes: [
      { ...axis, space: 70, grid: { show: false }, ...(isDaily && { values: (_, ticks) => ticks.map(day) }) },
      {
        ...axis,
        size: 64,
        space: 45,
        grid: { stroke: `${INKS.grey}30`, width: 1 },
        values: (_, ticks) => ticks.map(format),
      },
    ],
    series: [isDaily ? { label: 'Day', value: (_, time) => (time ? day(time) : '') } : { label: 'Time' }, ...series],
  };
}

export function Chart(props: ChartProps): VNode {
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
  return <figure class="chart" ref={element} aria-label={props.label} />;
}
