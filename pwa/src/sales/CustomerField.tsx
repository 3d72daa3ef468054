import { useRef } from "preact/hooks";
import { t } from "../shared/language";
import { foundOnlyWithoutAccents } from "../shared/searchKey";
import { Field } from "../shared/ui/Fields";
import { DidYouMean, useNameMatches } from "./DidYouMean";

interface Props {
  value?: string;
  typed?: string | null;
  /** Those of the list "customer-names". */
  names: string[];
  quoting?: boolean;
}

const spelt = (name: string) => name.normalize("NFKC").toLowerCase().replace(/\s/g, "");

/** Says when a name would add a customer, and offers those that it probably means. */
export function CustomerField({ value, typed, names, quoting }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const name = typed ?? value ?? "";
  const unlisted = name.trim() && !names.some((known) => spelt(known) === spelt(name)) ? name : "";
  const { known, likely = [] } = useNameMatches(unlisted) ?? {};
  const adding = quoting
    ? t("Not on our list. Accepting the quote will add the customer.")
    : t("Not on our list. This order will add the customer.");
  const hint = known ? t("This name leads to {name}.", { name: known.name }) : unlisted && adding;
  const accented = names.filter((other) => foundOnlyWithoutAccents(other, unlisted));
  const choose = (chosen: string) => {
    const input = box.current?.querySelector("input");
    if (!input) return;
    input.value = chosen;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    input.focus();
  };
  return (
    <div ref={box} class="stack tight">
      <Field
        name="customer"
        label={t("Customer")}
        value={value}
        hint={hint || undefined}
        list="customer-names"
        autocomplete="off"
        required
      />
      {!known && (
        <DidYouMean names={[...accented, ...likely.map((other) => other.name)]} choose={choose} />
      )}
    </div>
  );
}
