// The server's news of a board; see callbacks/boards/views.py.

type Values = Record<string, unknown>;

type BoardEntry = {
  key: string;
  name: string;
  votes: string | null;
  words?: string; // this and the rest are absent while the points are hidden
  shortcoming?: string;
  option?: Values;
};

type BoardVote = {
  id: string;
  open: boolean;
  choice: string | null;
  candidates: { key: string; name: string; words: string }[];
};

type WholeBoard = {
  question: string;
  sentence: string;
  trouble: string | null;
  hidden: boolean;
  revealed: boolean;
  expiry: string;
  badge: { kind: string; label: string } | null;
  notes: string[];
  background: Values;
  panels: Chart[];
  options: Values[]; // by a point's customdata
  entries: BoardEntry[];
};

type BoardNews = {
  code: string;
  tab: string;
  revision: number;
  presenter: boolean;
  name: string | null; // under which this browser has sent
  vote: BoardVote | null;
  job: { text: string; share: number } | null;
  whole?: WholeBoard;
};
