/** What the server sends. */

export type Cell = string | number | null;

export interface Table {
  title: string;
  headers: string[];
  rows: Cell[][];
  totals: number;
}

export interface Note {
  kind: "detail" | "assumption" | "warning" | "doubt" | "fault";
  message: string;
  /** The options that the note blames, or that would settle it. */
  options: string[];
  file: string | null;
  choices: { label: string; option: string; value: string }[];
}

export interface Option {
  name: string;
  label: string;
  help: string;
  kind: { type: string; values?: [string, string][] };
  default: string | null;
  topic: string;
  file: string | null;
}

export interface Field {
  option: Option;
  /** `own` is the value in the instance's file, which holds unless the request has one. */
  state: { is_basic: boolean; is_ignored: boolean; own: string | null; candidates: string[] } | null;
  value: string | null;
  refusal: string | null;
}

export interface Figure {
  label: string;
  value: Cell;
  unit: "" | "%" | "% of demand";
}

export interface Pack {
  name: string;
  units: number;
  ordered: number;
  left: number | null;
  colours: { name: string | null; fill: string; bars: [size: string, units: number, height: number][] }[];
}

export interface Overview {
  name: string;
  objective: Figure;
  rates: Figure[];
  counts: Figure[];
  is_optimal: boolean;
  scope: string;
  meaning: string | null;
  packs: Pack[];
  has_drawing: boolean;
  table: Table | null;
  limits: Table | null;
  settings: Table;
  details: string[];
  engines: Table;
}

export interface Plan {
  number: number;
  is_current: boolean;
  is_unbeaten: boolean;
  overview: Overview;
  warnings: Note[];
}

export interface Comparison {
  number: number;
  points: { types: number; overview: Overview | null }[];
}

export interface Running {
  task: "plan" | "compare" | "backtest";
  limit: number | null;
  steps: [ended: number, all: number] | null;
  progress: { seconds: number; objective: number | null; bound: number | null } | null;
}

export interface Pulse {
  revision: number;
  running: Running | null;
}

export interface View {
  pulse: Pulse;
  fields: Field[];
  /** The name of each file that has been given, by its option. */
  files: Record<string, string>;
  unplaced: string | null;
  forgotten: [label: string, value: string][];
  problem: Note | null;
  can_start: boolean;
  demand: { outline: string; is_forecast: boolean; tables: Table[] } | null;
  notes: Note[];
  columns: [file: string, table: Table][];
  styles: Table | null;
  can_compare: boolean;
  can_backtest: boolean;
  plan: Plan | null;
  comparison: Comparison | null;
  backtest: { number: number; verdict: string; table: Table } | null;
}

/** What the parts of the page may ask for. */
export interface Actions {
  choose(option: string, text: string | null): void;
  post(path: string, body?: unknown): void;
  remove(file: string): void;
  upload(files: File[], role?: string): void;
  /** Follows the link, once every change has arrived, if it is still on the page. */
  download(event: MouseEvent): void;
}
