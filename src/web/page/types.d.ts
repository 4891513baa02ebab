/** What the server sends. */

export type Cell = string | number | null;
export type Changes = Record<string, string | null>;

export interface Table {
  title: string;
  headers: string[];
  rows: Cell[][];
  totals: number;
}

export interface Problem {
  message: string;
  choices: { label: string; option: string; value: string }[];
}

export interface Inspection {
  outline: string;
  notes: string[];
  tables: Table[];
  sheets: string[];
  styles: string[];
  is_dated: boolean;
}

export interface Engine {
  name: string;
  objective: number | null;
  bound: number | null;
  core_seconds: number;
  state: string;
}

export interface Race {
  running: boolean;
  limit: number | null;
  progress: {
    seconds: number;
    objective: number | null;
    bound: number | null;
    winner: string | null;
    engines: Engine[];
  } | null;
}

export interface Plan {
  objective: number;
  warnings: string[];
  summary: Table;
  contents: Table | null;
  orders: Table | null;
  warehouse: Table | null;
}

export interface View {
  files: Record<string, string>;
  values: Record<string, string>;
  reading: { kind?: string; file?: Inspection; forecast?: Inspection | null; problem?: Problem | null } | null;
  race: Race;
  failure: Problem | null;
  plan: Plan | null;
  is_stale: boolean;
  may_add_type: boolean;
  one_more: { types: number; objective: number } | null;
}

/** What the parts of the page may ask for. */
export interface Actions {
  choose(changes: Changes): void;
  send(method: string, path: string, body?: File): void;
}
