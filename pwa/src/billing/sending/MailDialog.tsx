import type { ComponentChildren } from "preact";
import type { Model } from "../../shared/api";
import { LANGUAGES, t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { toast } from "../../shared/ui/Toasts";
import { billsChanged } from "../refresh";
import { Letters } from "./Letters";

type Mail = Model["BillMailView"];
export type Envelope = { to: string; language: Mail["language"] };

interface Props {
  title: string;
  mail: Mail;
  send: (envelope: Envelope, values: Values) => Promise<Model["BillMailedView"]>;
  onClose: () => void;
  children?: ComponentChildren;
}

export function MailDialog({ title, mail, send, onClose, children }: Props) {
  const submit = async (values: Values) => {
    const language = values.text("language") as Envelope["language"];
    const { queued } = await send({ to: values.text("to"), language }, values);
    if (queued) toast(t("It is on its way."));
    else toast(t("The same letter has only just been sent, so it was not sent again."), "info");
    billsChanged();
    onClose();
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <Letters letters={mail.letters.slice(0, 3)} />
      <Form submit={submit} action={t("Send")}>
        <Field
          name="to"
          type="email"
          label={t("Send to")}
          value={mail.address}
          hint={mail.address ? undefined : t("This customer's record has no e-mail address.")}
          required
        />
        <SelectField
          name="language"
          label={t("Language")}
          choices={LANGUAGES}
          value={mail.language}
        />
        {children}
      </Form>
    </Dialog>
  );
}
