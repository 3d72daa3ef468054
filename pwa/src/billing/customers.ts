import { api, readAll } from "../shared/api";
import { STAFF } from "../shared/roles";
import { hasRole } from "../shared/session";
import { useLive } from "../shared/useLive";

/** Each customer's id and name, to choose from. Only the office has the choice. */
export function useCustomers(): [string, string][] | undefined {
  const page = (cursor?: string) => api.GET("/api/v1/customers", { params: { query: { cursor } } });
  const live = useLive(async () => (hasRole(STAFF) ? readAll(page) : []), [], []);
  return live.data?.map(({ id, name }) => [String(id), name]);
}
