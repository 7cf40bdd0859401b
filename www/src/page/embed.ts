// The script of embed.html: the element alone, for an iframe, with the task of a link.

import "../element/milplan.ts";

import { messageOf } from "../format.ts";
import { EXAMPLES } from "../state/examples.ts";
import { NO_FRAMING, writeFraming } from "../state/framing.ts";
import { fieldsOf, readLink } from "../state/link.ts";
import { writeSettings } from "../state/settings.ts";

async function show() {
  const { texts, settings, framing } = (await readLink(location.hash)) ?? {
    ...EXAMPLES[0],
    framing: NO_FRAMING,
  };
  const planner = Object.assign(document.createElement("milplan-planner"), texts);
  for (const [name, value] of Object.entries({ ...writeSettings(settings), ...writeFraming(framing) }))
    planner.setAttribute(name, value);
  for (const [name, value] of fieldsOf(location.hash)) {
    if (["panels", "readonly", "theme", "draft"].includes(name)) planner.setAttribute(name, value);
  }
  document.body.replaceChildren(planner);
}

const start = () => void show().catch((error: unknown) => document.body.replaceChildren(messageOf(error)));
addEventListener("hashchange", start);
// Events do not leave a frame. An attempt holds nothing secret, so any page around it may hear.
addEventListener("milplan-attempt", ({ type, detail }) => parent.postMessage({ type, detail }, "*"));
document.body.style.margin = "0";
start();
