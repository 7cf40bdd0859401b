// What the core says about the solve of one model, and about the states of a search.

/** A solve by the textbook solver, apart from the run. */
export interface Experiment {
  big_m_percent: number;
  /** At the node with this number, branch on this column. */
  picks: [node: number, column: number][];
}

/** `pruned_by_parent` is a node that its parent's bound had closed by the time of its turn. */
export type Fate = "branched" | "infeasible" | "pruned" | "pruned_by_parent" | "incumbent" | "failed";

export interface Node {
  parent: number | null;
  /** `column ≥ value` if it is up, and else `column ≤ value`. */
  branch: { column: number; is_up: boolean; value: number } | null;
  /** The optimum of its relaxation. */
  value: number | null;
  /** The first of the fractional columns, the best to branch on first. */
  fractional: [column: number, value: number][];
  fractional_count: number;
  branched_on: number | null;
  fate: Fate;
}

export interface Sample {
  nodes: number;
  bound: number | null;
  incumbent: number | null;
}

export interface Solve {
  /** What worked on the model last. */
  solver: string;
  /** Why the textbook solver handed the model over. */
  handed_over: string | null;
  /** Only solutions up to this cost were wanted. */
  cutoff: number | null;
  /** The textbook solver's first nodes, in the order of their visit, and how many it visited in all. */
  nodes: Node[];
  node_count: number;
  names: [column: number, name: string][];
  samples: Sample[];
  best: number | null;
  /** Whether an experiment can scale its big-Ms. */
  has_big_ms: boolean;
  /** Why an experiment did not reach its end. */
  cut_short: string | null;
}

/** Which values of a model's columns to look at. */
export type Point = "relaxation" | "incumbent" | { node: number };

/** A value for each step, or `null` where the model has none. */
export interface Series {
  name: string;
  values: (number | null)[];
}

/** A row that is switched on only by the fraction `on`, and whose inequality is false by `miss`. */
export interface Cheat {
  family: string;
  paper: string;
  row: string;
  on: number;
  big_m: number;
  miss: number;
  cells: [action: string, step: number][];
}

/** A solution, whole or not, in the task's own terms. */
export interface Picture {
  objective: number;
  axis: "steps" | "phases" | "counts";
  length: number;
  actions: Series[];
  /** How many other actions the model has, which are 0 throughout. */
  idle_actions: number;
  /** Before the first step, and after each. */
  fluents: Series[];
  /** The worst, and how many there are. */
  cheats: Cheat[];
  cheat_count: number;
  /** The first of the columns that are not 0, and how many there are. */
  columns: [name: string, value: number][];
  column_count: number;
}

export interface Expansion {
  parent: number | null;
  action: string | null;
  g: number;
  f: number;
  is_goal: boolean;
  /** The first of its values and true facts. */
  parts: string[];
  more_parts: number;
}

/** The first states of one A*, in the order of expansion, and how many it expanded in all. */
export interface Expansions {
  heuristic: string;
  has_symmetries: boolean;
  states: Expansion[];
  count: number;
}
