import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { Icon, type IconName } from "./Icon";

export type Tone = "plain" | "info" | "good" | "warn" | "bad" | "moving";

/** A screen's title, with its actions as children. */
export function Heading({ title, children }: { title: string; children?: ComponentChildren }) {
  useEffect(() => {
    document.title = `${title} · CLOE`;
  }, [title]);
  return (
    <div class="heading">
      <h1>{title}</h1>
      {children && <div class="row no-print">{children}</div>}
    </div>
  );
}

export function Empty(props: { title: string; icon?: IconName; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <Icon name={props.icon ?? "lorry"} />
      <strong>{props.title}</strong>
      {props.children}
    </div>
  );
}

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice tone-${tone}`} role={tone === "bad" ? "alert" : "status"}>
      {children}
    </div>
  );
}

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return <span class={`badge tone-${tone}`}>{children}</span>;
}

/** Labelled values. One with no value is left out. */
export function Facts({ items }: { items: [label: string, value: ComponentChildren][] }) {
  return (
    <dl class="facts">
      {items
        .filter(([, value]) => value || value === 0)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Tabs({ tabs }: { tabs: [path: string, label: string][] }) {
  const [here] = useLocation();
  return (
    <div class="tabs no-print">
      {tabs.map(([path, label]) => (
        <Link key={path} href={path} aria-current={here === path ? "page" : undefined}>
          {label}
        </Link>
      ))}
    </div>
  );
}
