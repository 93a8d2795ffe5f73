// What `api/table` takes and gives: see callbacks/uploads.py and layouts/previews.py.

export interface Choices {
  sheet?: string | null;
  columns?: [string, number[]][];
  decimal?: "." | "," | null;
  day_first?: boolean | null;
  where?: [string, string][];
  summed?: string[];
  apart?: string[];
  units?: [string, string][];
  months?: number[];
  step?: string | null;
  main_species?: number | null;
  raising?: number | null;
  absent?: "zero" | "missing" | null;
  repeated?: [string, "once" | "each"][];
}

export interface Upload extends Choices {
  id: string;
  name: string;
  joined?: Upload[];
}

export interface Role {
  name: string;
  label: string;
  required: boolean;
  many: boolean;
  weighed: boolean;
}

export interface Pick {
  header: string;
  label: string;
  values: string[];
  chosen: string[];
  way: "sum" | "apart" | null;
  ways: ("sum" | "apart")[];
  asked: boolean;
}

export interface Question {
  text: string;
  /** The header of the pick that answers it. */
  rows: string | null;
  answers: { label: string; choices: Choices }[];
}

export interface Total {
  label: string;
  years: number[];
  values: number[];
  top: string;
}

export interface Preview {
  sheets: string[];
  sheet: string | null;
  headers: string[];
  rows: string[][];
  rowsKept: string;
  columns: Record<string, number[]>;
  uses: { label: string; columns: { header: string; unit: string }[] }[];
  leftOut: string[];
  roleOf: { label: string; certainty: "known" | "chosen" | "guessed" | "unknown" }[];
  questions: Question[];
  guesses: Question[];
  totals: Total[];
  picks: Pick[];
  relevant: string[];
  notices: string[];
  warnings: string[];
}

export interface Answer {
  roles: Role[];
  joins: boolean;
  monthNames: string[];
  preview?: Preview;
  joined?: Preview[];
  /** With a recipe's choices, if one was sent. */
  upload?: Upload;
  recipe?: { name: string; text: string };
  fault?: string;
  changes?: object;
}

/** One file in the dialog. */
export interface Section {
  /** Its place among the files, from 0. */
  place: number;
  upload: Upload;
  preview: Preview;
  answer: Answer;
  /** What the user has unfolded, which stays so when the dialog is drawn again. */
  unfolded: Set<string>;
  choose(changes: Choices): void;
}
