import { useId, useState } from "preact/hooks";
import { t } from "../../shared/language";
import { type Asked, givenTo } from "./asking";
import { dayOrText } from "./cells";
import { type Kind, labelOf } from "./kinds";
import type { Upload } from "./upload";

interface Props {
  kind: Kind;
  upload: Upload;
  /** The server has yet to see the latest answer. */
  busy: boolean;
  onAnswer: (question: Asked, answer: string) => void;
}

export function Questions({ asked, ...props }: Props & { asked: Asked[] }) {
  return (
    <>
      {asked.map((question) => (
        <div key={question.name} class={`card sheet-question ${question.answer ? "settled" : ""}`}>
          <Choices question={question} {...props} />
        </div>
      ))}
    </>
  );
}

export function AsLastTime(props: Props & { asked: Asked[]; askAgain: () => void }) {
  const { asked, askAgain, ...rest } = props;
  return (
    <section class="card sheet-recalled" aria-label={t("As last time")}>
      <div class="row apart">
        <h2>{t("As last time")}</h2>
        <button type="button" class="button small" onClick={askAgain}>
          {t("Ask me again")}
        </button>
      </div>
      {!asked.length && <p class="muted">{t("The columns are read as you chose last time.")}</p>}
      {asked.map((question) => (
        <details key={question.name}>
          <summary>
            <span>
              <small class="muted">{question.message}</small>
              {answerText(question)}
            </span>
            <span class="change">{t("Change")}</span>
          </summary>
          <Choices question={question} {...rest} />
        </details>
      ))}
    </section>
  );
}

function answerText({ choices, figure, answer }: Asked): string {
  const choice = choices.find(({ value }) => value === answer);
  return choice ? dayOrText(choice.label) : `${figure}: ${answer ?? "?"}`;
}

function Choices({ question, kind, upload, busy, onAnswer }: Props & { question: Asked }) {
  const { name, message, figure, place, recalled } = question;
  const chosen = givenTo(question, upload) ?? question.answer;
  const other = question.choices.some(({ value }) => value === chosen) ? "" : (chosen ?? "");
  // The Columns card offers more than the question does.
  const mapped = place && other ? [{ value: other, label: labelOf(kind, other) }] : [];
  return (
    <fieldset>
      <legend class={recalled ? "visually-hidden" : undefined}>{message}</legend>
      {[...question.choices, ...mapped].map(({ value, label }) => (
        <label key={value} class="check">
          <input
            type="radio"
            name={name}
            checked={chosen === value}
            onChange={() => onAnswer(question, value)}
          />
          {dayOrText(label)}
        </label>
      ))}
      {figure && (
        <Figure
          label={figure}
          sent={other}
          refused={!busy && !!other && !question.answer}
          send={(typed) => onAnswer(question, typed)}
        />
      )}
      <small class="muted lasts">
        {question.answer &&
          (question.lasts
            ? t("Remembered for sheets with these headings.")
            : t("For this file only."))}
      </small>
    </fieldset>
  );
}

interface FigureProps {
  label: string;
  sent: string;
  refused: boolean;
  send: (typed: string) => void;
}

const bringIntoView = (element: Element | null) => element?.scrollIntoView({ block: "nearest" });

function Figure({ label, sent, refused, send }: FigureProps) {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  const finish = () => {
    // A Chinese keyboard may give full-width digits.
    const figure = typed?.normalize("NFKC").trim() ?? sent;
    if (figure !== sent) send(figure);
    setTyped(undefined);
  };
  return (
    <div class="row sheet-figure">
      <label for={id}>{label}</label>
      <input
        id={id}
        inputMode="decimal"
        maxLength={10}
        value={typed ?? sent}
        aria-invalid={refused}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onBlur={finish}
        onKeyDown={({ key }) => key === "Enter" && finish()}
      />
      {refused && (
        <small class="fault" role="alert" ref={bringIntoView}>
          {t("Give a number above 0 and below 1,000, such as 4.5.")}
        </small>
      )}
    </div>
  );
}
