import { useEffect, useRef, useState } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { type Live, useLive } from "../../shared/useLive";
import { type Day, onDay } from "./day";

export type Call = Model["WorthACall"];
export type Calls = Model["DayCalls"];

// A stream of taps redraws the board twice a second, and this need not keep up with that.
const PAUSE_MS = 5000;
const WHILE_SOLVING_MS = 1000;

export const callsOn = (day: string) => read(api.GET("/api/v1/days/{day}/calls", onDay(day)));
export const isSame = (one: Call, other: Call) =>
  one.ref === other.ref && one.start === other.start;

/** Follows the board at a slower pace, and starts a search whenever the day has changed. */
export function useCalls(board: Day): Live<Calls> & { search: () => Promise<Calls> } {
  const asked = useRef({ at: 0, board });
  const search = () => read(api.POST("/api/v1/days/{day}/calls", onDay(board.day)));
  const load = async () => {
    asked.current = { at: Date.now(), board };
    const calls = await callsOn(board.day);
    return calls.state === "due" ? search() : calls;
  };
  const live = useLive(load, [board.day], []);
  useEffect(() => {
    const busy = live.data?.state === "solving" || live.data?.state === "due";
    const { at, board: seen } = asked.current;
    if (!busy && seen === board) return;
    const pause = seen.version !== board.version ? 0 : busy ? WHILE_SOLVING_MS : PAUSE_MS;
    const timer = setTimeout(live.reload, at + pause - Date.now());
    return () => clearTimeout(timer);
  }, [board, live.data]);
  return { ...live, search };
}

// It outlasts a look at another screen, but customers' numbers are not left on the device.
let rung: Call[] = [];

/** An answer can take a while, so a call that was begun stays listed whatever the day does. */
export function useRung(board: Day, data?: Calls): [Call[], (call: Call) => void] {
  const [, redraw] = useState(rung);
  const without = (calls: Call[], others: { order_id: number }[]) =>
    calls.filter((call) => !others.some(({ order_id }) => order_id === call.order_id));
  const isAsBooked = (call: Call) =>
    board.jobs.some((job) => job.id === call.order_id && job.start === call.booked);
  rung = without(rung, data?.answered ?? []);
  const isListed = (call: Call) => data?.calls.some((other) => isSame(call, other));
  const dropped = rung.filter((call) => isAsBooked(call) && !isListed(call));
  const ring = (call: Call) => {
    rung = [...without(rung, [call]), call];
    redraw(rung);
  };
  return [[...without(data?.calls ?? [], dropped), ...dropped], ring];
}
