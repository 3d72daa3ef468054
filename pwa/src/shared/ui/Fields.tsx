/** Fields for a `Form`. Each keeps its own value, starting from `value`. */

import type { ComponentChildren, InputHTMLAttributes } from "preact";
import { useContext, useId, useState } from "preact/hooks";
import { dayText } from "../time";
import { FieldFaults } from "./Form";

interface Common {
  name: string;
  label: string;
  hint?: string;
  value?: string | number | null;
  required?: boolean;
}

function useField({ name, label, hint, value, required }: Common) {
  const id = useId();
  const fault = useContext(FieldFaults)[name];
  // A fresh answer from the server must not overwrite what is being typed.
  const [first] = useState(String(value ?? ""));
  const note = fault ?? hint;
  const control = {
    id,
    name,
    required,
    "aria-invalid": Boolean(fault),
    "aria-describedby": note ? `${id}-note` : undefined,
  };
  const wrap = (input: ComponentChildren) => (
    <div class="field">
      <label for={id}>{label}</label>
      {input}
      {note && (
        <small id={`${id}-note`} class={fault ? "fault" : "muted"}>
          {note}
        </small>
      )}
    </div>
  );
  return { control, first, wrap };
}

type InputProps = Common & Omit<InputHTMLAttributes<HTMLInputElement>, keyof Common>;

/** For a number, give `inputMode="decimal"`: `type="number"` refuses full-width digits. */
export function Field({ name, label, hint, value, required, ...input }: InputProps) {
  // A browser writes 03/04 in its own order, so the day is said in words too.
  const [typed, setTyped] = useState(String(value ?? ""));
  const isDate = String(input.type).startsWith("date");
  const day = isDate && /^2\d{3}-\d\d-\d\d/.exec(typed)?.[0];
  const note = [day && dayText(day, true), hint].filter(Boolean).join(" · ") || undefined;
  const { control, first, wrap } = useField({ name, label, hint: note, value, required });
  const follow = isDate && {
    onInputCapture: (event: Event) => setTyped((event.target as HTMLInputElement).value),
  };
  return wrap(<input {...input} {...control} {...follow} defaultValue={first} />);
}

export function NotesField(props: Common & { rows?: number }) {
  const { control, first, wrap } = useField(props);
  return wrap(<textarea {...control} rows={props.rows ?? 3} defaultValue={first} />);
}

export type Choice = readonly [value: string | number, label: string];

export function SelectField(props: Common & { choices: readonly Choice[]; blank?: string }) {
  const { control, first, wrap } = useField(props);
  const choices: readonly Choice[] =
    props.blank === undefined ? props.choices : [["", props.blank], ...props.choices];
  return wrap(
    <select {...control}>
      {choices.map(([value, label]) => (
        <option key={value} value={value} {...{ defaultSelected: String(value) === first }}>
          {label}
        </option>
      ))}
    </select>,
  );
}

export function CheckField(props: {
  name: string;
  label: string;
  value?: string;
  checked?: boolean;
}) {
  const [first] = useState(props.checked);
  return (
    <label class="check">
      <input type="checkbox" name={props.name} value={props.value ?? "on"} defaultChecked={first} />
      {props.label}
    </label>
  );
}
