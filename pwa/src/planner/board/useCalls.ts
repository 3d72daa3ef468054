import { useEffect, useRef } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { type Live, useLive } from "../../shared/useLive";
import { type Day, onDay } from "./day";

export type Calls = Model["DayCalls"];

// A stream of taps redraws the board twice a second, and this need not keep up with that.
const PAUSE_MS = 5000;
const WHILE_SOLVING_MS = 1000;

/** Follows the board at a slower pace, and starts a search whenever the day has changed. */
export function useCalls(board: Day): Live<Calls> & { search: () => Promise<Calls> } {
  const asked = useRef({ at: 0, board });
  const search = () => read(api.POST("/api/v1/days/{day}/calls", onDay(board.day)));
  const load = async () => {
    asked.current = { at: Date.now(), board };
    const calls = await read(api.GET("/api/v1/days/{day}/calls", onDay(board.day)));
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
