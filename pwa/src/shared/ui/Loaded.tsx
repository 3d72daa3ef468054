import type { ComponentChildren } from "preact";
import type { ApiError } from "../api";
import { t } from "../language";
import type { Live } from "../useLive";
import { Empty } from "./Text";

/** Draws the data, or else says that it is loading or why it is not there. */
export function Loaded<T>(props: { live: Live<T>; children: (data: T) => ComponentChildren }) {
  const { data, error, reload } = props.live;
  if (data !== undefined) return <>{props.children(data)}</>;
  return error ? <Failure error={error} retry={reload} /> : <Loading />;
}

export function Loading() {
  return (
    <p class="loading" role="status">
      {t("Loading…")}
    </p>
  );
}

export function Failure({ error, retry }: { error: ApiError; retry: () => void }) {
  return (
    <div role="alert">
      <Empty icon="alert" title={error.message}>
        <button type="button" class="button" onClick={retry}>
          {t("Try again")}
        </button>
      </Empty>
    </div>
  );
}
