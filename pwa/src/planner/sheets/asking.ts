/** The questions on screen, as one preview follows another. */

import type { Model } from "../../shared/api";
import type { Report, Upload } from "./upload";

const COLUMN = "column.";
const IGNORE = "ignore";

export type Asked = Model["SheetQuestion"] & {
  /** The one that the server took. */
  answer?: string;
  lasts?: boolean;
  /** It first came with last time's answer, and stays among those when that is changed. */
  recalled?: boolean;
  /** Of the heading that it asks about. Its answer is that heading's column. */
  place?: string;
};

/** Each keeps its place, and new ones go below. */
export function stillAsked(before: Asked[], report: Report, upload: Upload): Asked[] {
  const told: Asked[] = [...(report.answered ?? []), ...report.questions];
  const kept = before.flatMap((old): Asked[] => {
    const now = told.find(({ name }) => name === old.name);
    const given = givenTo(old, upload);
    // A report is silent on a chosen tab or column.
    if (!now) return given ? [{ ...old, answer: given, lasts: !!old.place }] : [];
    // And it names only the encoding that it took.
    const wording = now.answer && now.choices.length === 1 && given ? old : now;
    const recalled = old.recalled && !!(now.answer || given);
    return [{ ...wording, answer: now.answer, lasts: now.lasts, recalled }];
  });
  const fresh = told.filter(({ name }) => !before.some((old) => old.name === name));
  return [...kept, ...fresh].map((each) => ({ ...each, place: placeOf(each, report) }));
}

function placeOf({ name, place }: Asked, { headings }: Report): string | undefined {
  if (place || !name.startsWith(COLUMN)) return place;
  const which = name.slice(COLUMN.length);
  return headings.find((heading) => [heading.place, heading.title].includes(which))?.place;
}

/** What has been said for this file, whether or not the server has taken it. */
export function givenTo({ name, place }: Asked, { answers, columns }: Upload): string | undefined {
  if (!place) return answers[name];
  return columns[place] === "" ? IGNORE : columns[place];
}

export function withColumn(upload: Upload, place: string, column: string): Upload {
  return { ...upload, columns: { ...upload.columns, [place]: column } };
}

/** An empty answer takes back the one that was given. */
export function withAnswer(upload: Upload, { name, place }: Asked, answer: string): Upload {
  if (place) return withColumn(upload, place, answer === IGNORE ? "" : answer);
  if (name === "sheet") {
    // What was said of one tab's rows and columns says nothing of another's.
    const { encoding } = upload.answers;
    return { ...upload, columns: {}, answers: { ...(encoding && { encoding }), sheet: answer } };
  }
  const { [name]: _, ...others } = upload.answers;
  return { ...upload, answers: answer ? { ...others, [name]: answer } : others };
}

/** Whether importing would change what is remembered for these headings. */
export function teaches(report: Report, upload: Upload): boolean {
  const lasting = report.answered?.some(({ lasts, recalled }) => lasts && !recalled);
  return lasting || upload.afresh || Object.keys(upload.columns).length > 0;
}
