import { api, readAll } from "../../shared/api";
import { useLive } from "../../shared/useLive";

export function usePool() {
  return useLive(
    () => readAll((cursor) => api.GET("/api/v1/subcontractors", { params: { query: { cursor } } })),
    [],
    ["subcontractors"],
  );
}
