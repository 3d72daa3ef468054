import { api, type Model, read } from "../../shared/api";
import { now } from "../../shared/time";
import { useLive } from "../../shared/useLive";
import type { Order } from "../parts";

export type Hire = Model["HireView"];

const NOT_TO_COME = ["en_route", "on_site", "done", "cancelled"];

export const onHire = (id: number | string) => ({ path: { hire_id: Number(id) } });

export function useHire(id: string) {
  const load = () => read(api.GET("/api/v1/hires/{hire_id}", { params: onHire(id) }));
  return useLive(load, [id], ["orders"]);
}

export const liveOrders = (hire: Hire): Order[] =>
  hire.orders.filter(({ status }) => status !== "cancelled");

/** Those that a change of the hire can still reach. */
export const ordersToCome = (hire: Hire): Order[] =>
  hire.orders.filter(({ status, end }) => !NOT_TO_COME.includes(status) && Date.parse(end) > now());

export const daysOf = (orders: Order[]): string[] => [...new Set(orders.map(({ day }) => day))];

/** The first of these that was not changed on its own, if there is one. */
export const usualOf = (hire: Hire, orders: Order[]): Order | undefined =>
  orders.find(({ id }) => !hire.differing.includes(id)) ?? orders[0];

/** As it stands on its last day. */
export function termsOfHire(hire: Hire) {
  const live = liveOrders(hire);
  const last_day = live.at(-1)?.day;
  const lorries = live.filter(({ day }) => day === last_day).length;
  return { last_day, lorries, weekdays: hire.weekdays, same_crew: hire.same_crew };
}
