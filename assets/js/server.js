// Requests. None throws: a failure comes back as {problem}, with `offline` if trying again may help.

import { advise, warn } from "./alerts.js";
import { saveFile } from "./downloads.js";
import { language, setup, tr } from "./setup.js";

const PATIENCE_MS = 120_000;
const SLOW_MS = 3000;

export async function ask(path, payload, { abort = new AbortController(), query = {} } = {}) {
  const isFile = payload instanceof Blob;
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const response = await fetch(
      `${setup.root}api/${path}?${new URLSearchParams({ lang: language(), ...query })}`,
      {
        method: "POST",
        headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
        body: isFile ? payload : JSON.stringify(payload),
        signal: abort.signal,
      },
    );
    if (response.status === 413) return { problem: tr("This is larger than the server accepts.") };
    return await response.json();
  } catch {
    return {
      offline: true,
      problem: tr("The server does not answer. Your settings are kept in this browser."),
    };
  } finally {
    clearTimeout(timer);
  }
}

/** For what a user asks once: shows a refusal and gives null, or saves the download that comes back. */
export async function request(path, payload, options) {
  document.body.classList.add("waiting");
  const slow = setTimeout(
    () => advise("turn", tr("The server is working on it. When it is busy, each request waits its turn.")),
    SLOW_MS,
  );
  const answer = await ask(path, payload, options);
  clearTimeout(slow);
  advise("turn");
  document.body.classList.remove("waiting");
  warn("request", ...(answer.problem ? [answer.problem] : (answer.problems ?? [])));
  if (answer.download) {
    saveFile(
      answer.download.name,
      Uint8Array.from(atob(answer.download.content), (c) => c.charCodeAt(0)),
    );
  }
  return answer.problem ? null : answer;
}

export function sendFile(path, file, limit) {
  if (file.size <= limit) return request(path, file, { query: { name: file.name } });
  const size = Math.round(limit / 1e6);
  warn("request", tr("“{name}” is larger than the limit of {size} MB.", { name: file.name, size }));
  return null;
}
