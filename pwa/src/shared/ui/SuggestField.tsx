import { useId } from "preact/hooks";
import { Field } from "./Fields";

type FieldProps = Parameters<typeof Field>[0];

/** Takes any text, and offers the usual answers. */
export function SuggestField(props: FieldProps & { suggestions: (string | [string, string])[] }) {
  const { suggestions, ...field } = props;
  const id = useId();
  return (
    <div>
      <Field {...field} list={id} autocomplete="off" />
      <datalist id={id}>
        {suggestions.map((entry) => {
          const [value, label] = typeof entry === "string" ? [entry] : entry;
          return <option key={value} value={value} label={label} />;
        })}
      </datalist>
    </div>
  );
}
