import type { Tone } from "./Text";

interface Props {
  name: string;
  value: string;
  label: string;
  meaning: string;
  tone?: Tone;
}

/** One answer to a question that has no default, with what it leads to. */
export function RadioCard({ name, value, label, meaning, tone = "plain" }: Props) {
  return (
    <label class={`check notice tone-${tone}`}>
      <input type="radio" name={name} value={value} required />
      <span>
        <b>{label}</b>
        <br />
        {meaning}
      </span>
    </label>
  );
}
