// The page of the site, which loader.ts starts.

import { hosted } from "../worker/hosted.ts";
import { startPage } from "./start.tsx";

export const start = () => startPage(hosted);
