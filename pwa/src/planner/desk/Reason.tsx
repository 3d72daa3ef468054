import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";

/** The usual reasons are suggested, and `value` is typed already. */
export function ReasonField({ usual = [], value }: { usual?: string[]; value?: string }) {
  return (
    <SuggestingField
      name="reason"
      label={t("Why?")}
      hint={t("It is recorded with your name.")}
      value={value}
      words={usual}
    />
  );
}

export function SuggestingField(props: {
  name: string;
  label: string;
  hint?: string;
  value?: string;
  words: string[];
}) {
  const { words, ...field } = props;
  const id = useId();
  return (
    <>
      <Field {...field} list={id} maxLength={300} autocomplete="off" required />
      <datalist id={id}>
        {words.map((word) => (
          <option key={word} value={word} />
        ))}
      </datalist>
    </>
  );
}

interface Props {
  title: string;
  action: string;
  usual?: string[];
  submit: (reason: string, values: Values) => Promise<unknown>;
  onClose: () => void;
  children: ComponentChildren;
}

/** Says what a correction will do, and asks why. */
export function ReasonDialog({ title, action, usual, submit, onClose, children }: Props) {
  return (
    <Dialog title={title} onClose={onClose}>
      <Form action={action} submit={(v) => submit(v.text("reason"), v).then(onClose)}>
        {children}
        <ReasonField usual={usual} />
      </Form>
    </Dialog>
  );
}
