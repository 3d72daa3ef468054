import { api, type Model, read, readAll } from "../../../shared/api";
import { useLive } from "../../../shared/useLive";
import { atCursor } from "../fleetData";

export type Paper = Model["PaperView"];
export type Entry = Model["RequiredPaperView"];
export type Owner = Pick<Paper, "lorry" | "driver">;
export interface PaperData {
  papers: Paper[];
  required: Entry[];
  missingHolds: boolean;
}

export function usePapers() {
  const load = async (): Promise<PaperData> => {
    const [papers, list] = await Promise.all([
      readAll((cursor) => api.GET("/api/v1/papers", atCursor(cursor))),
      read(api.GET("/api/v1/required-papers")),
    ]);
    // By date alone, the valid weekly papers would bury a licence that lapses soon.
    papers.sort((a, b) => Number(a.state === "valid") - Number(b.state === "valid"));
    return { papers, required: list.items, missingHolds: list.missing_holds_jobs };
  };
  return useLive(load, [], ["fleet"]);
}

export function entryOf(paper: Paper, { required }: PaperData): Entry | undefined {
  return required.find(({ id }) => id === paper.required_id);
}

export function lacking({ missing_lorries, missing_drivers }: Entry): Owner[] {
  return [
    ...missing_lorries.map((lorry) => ({ lorry, driver: null })),
    ...missing_drivers.map((driver) => ({ lorry: null, driver })),
  ];
}
