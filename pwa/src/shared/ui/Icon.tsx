/** Strokes on a 24-unit grid. */
const PATHS = {
  alert: "M12 4 2.5 20h19zM12 10v4M12 17v.1",
  back: "m15 5-7 7 7 7",
  bell: "M5 17h14l-2-3V10a5 5 0 0 0-10 0v4zM10 20h4",
  bill: "M6 3h12v18l-3-2-3 2-3-2-3 2zM9 8h6M9 12h6",
  board: "M3 4v16M7 7h7M11 12h10M7 17h9",
  camera: "M3 8h4l2-3h6l2 3h4v11H3zM12 10a3 3 0 1 0 .01 0",
  chart: "M4 4v16h16M9 16v-5M13 16V7M17 16v-3",
  check: "m5 13 4 4L19 7",
  clock: "M12 3a9 9 0 1 0 .01 0M12 7v5l3 2",
  close: "M6 6l12 12M18 6 6 18",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  forward: "m9 5 7 7-7 7",
  handOver: "M4 8h15l-4-4M20 16H5l4 4",
  list: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1",
  lorry:
    "M5 17H2v-5h12V8h4l4 5v4h-3M9 17h6M7 15a2 2 0 1 0 .01 0M17 15a2 2 0 1 0 .01 0M11 12V7L7 3 3 5v3",
  more: "M4 7h16M4 12h16M4 17h16",
  navigate: "m4 11 16-7-7 16-2-7z",
  people: "M9 4a3.5 3.5 0 1 0 .01 0M2 20c0-7 14-7 14 0M16 4.5c4 1 4 5 0 6M19 15c2 1 3 3 3 5",
  person: "M12 4a4 4 0 1 0 .01 0M4 21c0-8 16-8 16 0",
  phone: "M5 4h4l1.5 5-2 1.5a11 11 0 0 0 5 5l1.5-2 5 1.5v4c-7 3-18-8-15-15",
  pin: "M8 3h8l-1 7 3 4H6l3-4zM12 14v7",
  plus: "M12 5v14M5 12h14",
  print: "M7 8V3h10v5M7 17H4V8h16v9h-3M7 13h10v8H7z",
  search: "M10.5 4a6.5 6.5 0 1 0 .01 0M15.5 15.5 20 20",
  settings: "M4 7h8M18 7h2M4 17h2M12 17h8M15 4.5a2.5 2.5 0 1 0 .01 0M9 14.5a2.5 2.5 0 1 0 .01 0",
  share: "M12 15V3M8 7l4-4 4 4M8 11H5v10h14V11h-3",
  sheet: "M4 4h16v16H4zM4 10h16M4 15h16M10 4v16",
  undo: "M9 5 4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-3",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
