import type { ComponentChildren } from "preact";
import { t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";
import { Form, type Values } from "../../shared/ui/Form";
import { SuggestField } from "../../shared/ui/SuggestField";

export function ReasonField({ usual = [] }: { usual?: string[] }) {
  return (
    <SuggestField
      name="reason"
      label={t("Why?")}
      hint={t("It is recorded with your name.")}
      suggestions={usual}
      maxLength={300}
      required
    />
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
