import { api, read } from "../shared/api";
import { useLive } from "../shared/useLive";

export const useAccount = () => useLive(() => read(api.GET("/api/v1/my/account")), [], []).data;
