// A component whose code is fetched when it is first drawn.

import type { ComponentType } from "preact";

import { useAnswer } from "./hooks.ts";
import { Pending } from "./widgets.tsx";

export function lazy<Props extends object>(load: () => Promise<ComponentType<Props>>) {
  let Loaded: ComponentType<Props> | undefined;
  return function Lazy(props: Props) {
    const answer = useAnswer(async () => (Loaded ??= await load()), []);
    return Loaded ? <Loaded {...props} /> : <Pending answer={answer} />;
  };
}
