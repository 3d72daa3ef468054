import { useState } from "preact/hooks";
import { ApiError, type Model } from "../shared/api";
import { t } from "../shared/language";
import { NotesField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import "./customer.css";

const SCORES = [1, 2, 3, 4, 5];

interface Props {
  given: Pick<Model["ProgressView"], "rating" | "rating_comment">;
  title: string;
  thanks: string;
  save: (body: Model["RatingForm"]) => Promise<unknown>;
}

export function Rating({ given, title, thanks, save }: Props) {
  const [changing, setChanging] = useState(false);
  const [chosen, setChosen] = useState(given.rating ?? 0);
  const send = async (values: Values) => {
    if (!chosen) throw new ApiError(422, "invalid", t("Choose from 1 to 5 stars first."));
    await save({ rating: chosen, comment: values.optional("comment") });
    setChanging(false);
  };
  if (given.rating && !changing) {
    return (
      <section class="card stack tight">
        <h2>{thanks}</h2>
        <div class="row apart">
          <span class="stars" role="img" aria-label={starsText(given.rating)}>
            {SCORES.map((score) => (
              <Star key={score} lit={score <= (given.rating ?? 0)} />
            ))}
          </span>
          <button type="button" class="button quiet" onClick={() => setChanging(true)}>
            {t("Change rating")}
          </button>
        </div>
        {given.rating_comment && <p class="lines muted">{given.rating_comment}</p>}
      </section>
    );
  }
  const words = [t("Tap a star"), t("Very poor"), t("Poor"), t("Fair"), t("Good"), t("Excellent")];
  return (
    <section class="card">
      <Form submit={send} action={t("Send rating")}>
        <fieldset>
          <legend>
            <h2>{title}</h2>
          </legend>
          <div class="row apart">
            <div class="stars to-choose">
              {SCORES.map((score) => (
                <label key={score}>
                  <input
                    type="radio"
                    name="rating"
                    aria-label={starsText(score)}
                    checked={chosen === score}
                    onChange={() => setChosen(score)}
                  />
                  <Star lit={score <= chosen} />
                </label>
              ))}
            </div>
            <span class="muted">{words[chosen]}</span>
          </div>
        </fieldset>
        {chosen > 0 && (
          <NotesField
            name="comment"
            label={t("Anything to add? (optional)")}
            value={given.rating_comment}
            rows={2}
          />
        )}
      </Form>
    </section>
  );
}

function starsText(count: number): string {
  return count === 1 ? t("1 star") : t("{count} stars", { count });
}

function Star({ lit }: { lit: boolean }) {
  return (
    <svg class={lit ? "star lit" : "star"} viewBox="0 0 24 24" aria-hidden="true">
      <path d="m12 2.8 2.8 5.9 6.4.8-4.7 4.5 1.2 6.4-5.7-3.1-5.7 3.1L7.5 14 2.8 9.5l6.4-.8z" />
    </svg>
  );
}
