// The script of index.html. It holds nothing that an update could outdate.

import { messageOf } from "../format.ts";
import { current } from "../worker/current.ts";

current("page", () => import("./hosted.ts")).then(
  ({ start }) => start(),
  (error: unknown) => document.querySelector("#loading")?.replaceChildren(messageOf(error)),
);
