import { useContext, useEffect, useId, useRef, useState } from "preact/hooks";
import { t } from "../shared/language";
import { foundOnlyWithoutAccents } from "../shared/searchKey";
import { FieldFaults, type Values } from "../shared/ui/Form";
import { Icon } from "../shared/ui/Icon";
import { DidYouMean } from "./DidYouMean";

interface Props {
  name: string;
  label: string;
  value?: string[] | null;
  choices: (readonly [value: string, label: string])[];
  hint?: string;
}

export function picked(values: Values, name: string): string[] {
  return JSON.parse(values.text(name) || "[]");
}

/** Several names, each chosen or typed. Read them with `picked`. */
export function Picker({ name, label, value, choices, hint }: Props) {
  const id = useId();
  const [items, setItems] = useState(value ?? []);
  const [typed, setTyped] = useState("");
  const carrier = useRef<HTMLInputElement>(null);
  const fault = useContext(FieldFaults)[name];
  const labels = new Map(choices);
  // What is still in the box counts too, so nothing typed is lost for want of Enter.
  const all = [...new Set([...items, typed.trim()])].filter(Boolean);
  const add = () => {
    setItems(all);
    setTyped("");
  };
  const unlisted = choices.filter(
    ([choice, text]) =>
      !items.includes(choice) && foundOnlyWithoutAccents(`${text} ${choice}`, typed),
  );
  const choose = (chosen: string) => {
    setItems([...items, unlisted.find(([, text]) => text === chosen)?.[0] ?? chosen]);
    setTyped("");
  };
  useEffect(() => {
    carrier.current?.dispatchEvent(new Event("input", { bubbles: true }));
  }, [items, typed]);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        ref={carrier}
        type="hidden"
        name={name}
        value={JSON.stringify(all)}
        // Only a restored draft changes it from outside.
        onChange={(event) => setItems(JSON.parse(event.currentTarget.value))}
      />
      <input
        id={id}
        list={`${id}-choices`}
        autocomplete="off"
        placeholder={t("Choose or type")}
        aria-invalid={Boolean(fault)}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.isComposing) return;
          event.preventDefault();
          add();
        }}
      />
      <datalist id={`${id}-choices`}>
        {choices.map(([choice, text]) => (
          <option key={choice} value={choice} label={text === choice ? undefined : text} />
        ))}
      </datalist>
      <DidYouMean names={unlisted.map(([, text]) => text)} choose={choose} />
      {all.length > 0 && (
        <div class="row">
          {items.map((item) => (
            <button
              key={item}
              type="button"
              class="button small"
              aria-label={t("Remove {name}", { name: labels.get(item) ?? item })}
              onClick={() => setItems(items.filter((other) => other !== item))}
            >
              {labels.get(item) ?? item}
              <Icon name="close" />
            </button>
          ))}
          {typed.trim() && (
            <button type="button" class="button small quiet" onClick={add}>
              {t("Add another")}
            </button>
          )}
        </div>
      )}
      {(fault ?? hint) && <small class={fault ? "fault" : "muted"}>{fault ?? hint}</small>}
    </div>
  );
}
