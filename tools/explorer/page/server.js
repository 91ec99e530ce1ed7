// Talks to lcc. The address of this script holds the token.

/** The server's answer. It throws an error whose message can be shown. */
export async function ask(name, question) {
  const options = question && { method: "POST", body: JSON.stringify(question) };
  const response = await fetch(new URL(name, import.meta.url), options).catch(() => {
    throw new Error("lcc does not answer; is `lcc explore` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/**
 * Makes a function that runs `work`, one run at a time. Calls during a run lead to just one more, and `work` can
 * ask whether that has made it stale. `element` is marked busy meanwhile.
 */
export function latestOnly(element, work) {
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    try {
      while (isWanted) {
        isWanted = false;
        await work(() => isWanted);
      }
    } finally {
      element.ariaBusy = "false";
    }
  };
}
