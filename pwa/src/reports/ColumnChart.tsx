import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { locale, t } from "../shared/language";
import { type Bar, ChartCaption } from "../shared/ui/BarChart";

interface Props {
  title: string;
  rows: Bar[];
  series: string[];
  format: (value: number) => string;
}

const HEIGHT = 260;
const [LEFT, TOP, BOTTOM] = [44, 10, 26];
const [WIDEST_COLUMN, LABEL_ROOM, GRID_LINES] = [56, 72, 4];

/** Stacked columns over time. It is drawn at its true size, so its words stay legible. */
export function ColumnChart({ title, rows, series, format }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [pointed, setPointed] = useState<Bar>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setWidth(box.current?.clientWidth ?? 0));
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);

  const ticks = ticksFor(rows.flatMap(({ values }) => stacked(values).flat()));
  const [lowest, highest] = [ticks[0] as number, ticks.at(-1) as number];
  const y = (value: number) =>
    TOP + ((HEIGHT - TOP - BOTTOM) * (highest - value)) / (highest - lowest);
  const slot = Math.max(1, width - LEFT) / rows.length;
  const thickness = Math.min(WIDEST_COLUMN, slot * 0.78);
  const labelEvery = Math.ceil(LABEL_ROOM / slot);
  const middle = (index: number) => LEFT + slot * (index + 0.5);
  return (
    <figure class="chart">
      <ChartCaption title={title} series={series} />
      <div ref={box} class="column-chart">
        <svg
          role="img"
          aria-label={t("{title}. The table below has the figures.", { title })}
          viewBox={`0 0 ${width} ${HEIGHT}`}
          height={HEIGHT}
          onPointerLeave={({ pointerType }) => pointerType === "mouse" && setPointed(undefined)}
        >
          {ticks.map((tick) => (
            <g key={tick}>
              <line x1={LEFT} x2={width} y1={y(tick)} y2={y(tick)} />
              <text x={LEFT - 8} y={y(tick) + 4} text-anchor="end">
                {tick.toLocaleString(locale(), { notation: "compact" })}
              </text>
            </g>
          ))}
          {rows.map((row, index) => (
            <g key={index} onPointerEnter={() => setPointed(row)}>
              <rect class="slot" x={LEFT + slot * index} width={slot} height={HEIGHT - BOTTOM} />
              {stacked(row.values).map(([from, to], part) => (
                <rect
                  key={part}
                  class={`chart-series-${part}`}
                  x={middle(index) - thickness / 2}
                  width={thickness}
                  y={y(to)}
                  height={y(from) - y(to)}
                />
              ))}
              {index % labelEvery === 0 && middle(index) < width - LABEL_ROOM / 3 && (
                <text x={middle(index)} y={HEIGHT - 6} text-anchor="middle">
                  {row.label}
                </text>
              )}
            </g>
          ))}
        </svg>
        {pointed && (
          <div class="column-note card" aria-hidden="true">
            <strong>{pointed.label}</strong>
            {pointed.values.map((value, part) => (
              <div key={part} class="row apart">
                {series[part]} <b>{format(value)}</b>
              </div>
            ))}
          </div>
        )}
      </div>
    </figure>
  );
}

/** Each part's lower and upper edge. A loss hangs below the axis. */
function stacked(values: number[]): [number, number][] {
  let [below, above] = [0, 0];
  return values.map((value) => {
    if (value < 0) below += value;
    else above += value;
    return value < 0 ? [below, below - value] : [above - value, above];
  });
}

/** Round numbers that take in zero and every value. */
function ticksFor(values: number[]): number[] {
  const [least, most] = [Math.min(0, ...values), Math.max(1, ...values)];
  const rough = Math.max(1, (most - least) / GRID_LINES);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((times) => times * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const length = Math.ceil(most / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}
