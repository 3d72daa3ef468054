import { useState } from "preact/hooks";
import type { Model } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Field } from "../shared/ui/Fields";
import { Form } from "../shared/ui/Form";
import "./offer.css";

interface Named {
  plate: string | null;
  driver: string | null;
}

interface Props {
  crew: Named;
  save: (body: Model["CrewForm"]) => Promise<unknown>;
}

export const isNamed = (crew: Named): boolean => Boolean(crew.plate && crew.driver);

export function CrewFields({ crew, required }: { crew?: Named; required?: boolean }) {
  const shared = { required, autoComplete: "off", maxLength: 120 };
  return (
    <div class="columns">
      <Field name="plate" label={t("Plate")} value={crew?.plate} {...shared} />
      <Field name="driver" label={t("Driver's name")} value={crew?.driver} {...shared} />
    </div>
  );
}

export function CrewForm({ crew, save }: Props) {
  return (
    <Form
      action={t("Save lorry and driver")}
      submit={(values) => save({ plate: values.text("plate"), driver: values.text("driver") })}
    >
      <CrewFields crew={crew} required />
    </Form>
  );
}

/** Asks who is coming, and once that is known shows it in a line. */
export function Crew({ crew, save }: Props) {
  const [changing, setChanging] = useState(false);
  if (changing || !isNamed(crew)) {
    return (
      <>
        <h3>{t("Which lorry and driver will you send?")}</h3>
        <CrewForm crew={crew} save={(body) => save(body).then(() => setChanging(false))} />
      </>
    );
  }
  return (
    <div class="crew">
      <span>
        <strong>{crew.plate}</strong> · {crew.driver}
      </span>
      <Action look="small" run={() => setChanging(true)}>
        {t("Change")}
      </Action>
    </div>
  );
}
