import "../styles/charts.css";
import type { Tone } from "./Text";

export interface Bar {
  label: string;
  /** One for each series. Several are stacked. */
  values: number[];
  /** Shown after the figure. */
  note?: string;
  tone?: Tone;
}

interface Props {
  title: string;
  rows: Bar[];
  format: (value: number) => string;
  /** The legend, where bars are stacked. */
  series?: string[];
  /** The value that fills the width, such as 100 for percentages. The track is then drawn. */
  most?: number;
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** The words are ordinary text beside the drawing, so they wrap, zoom and are read aloud. */
export function BarChart({ title, rows, format, series, most }: Props) {
  const full = Math.max(most ?? 0, ...rows.map(({ values }) => sum(values))) || 1;
  const percent = (value: number) => `${(100 * Math.max(0, value)) / full}%`;
  return (
    <figure class="chart">
      <ChartCaption title={title} series={series} />
      <ul class="chart-bars">
        {rows.map(({ label, values, note, tone }) => (
          <li key={label}>
            <span>{label}</span>
            <svg aria-hidden="true">
              {most && <rect class="chart-track" width="100%" height="100%" />}
              {values.map((value, index) => (
                <rect
                  key={index}
                  class={tone ? `chart-${tone}` : `chart-series-${index}`}
                  x={percent(sum(values.slice(0, index)))}
                  width={percent(value)}
                  height="100%"
                >
                  <title>{`${series?.[index] ?? label}: ${format(value)}`}</title>
                </rect>
              ))}
            </svg>
            <span class="figure">
              <b>{format(sum(values))}</b> {note && <small class="muted">{note}</small>}
            </span>
          </li>
        ))}
      </ul>
    </figure>
  );
}

export function ChartCaption({ title, series }: { title: string; series?: string[] }) {
  return (
    <figcaption class="row apart">
      <strong>{title}</strong>
      <span class="chart-legend">
        {series?.map((name, index) => (
          <span key={name}>
            <svg aria-hidden="true">
              <rect class={`chart-series-${index}`} width="100%" height="100%" />
            </svg>
            {name}
          </span>
        ))}
      </span>
    </figcaption>
  );
}
