// The review in hand is kept in this browser for its account, with a copy of the file, until the next file is begun.
import { me } from "./client.js";

const answerOf = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }),
  );
let database;

async function store(mode) {
  database ??= answerOf(
    Object.assign(indexedDB.open("attestary"), {
      onupgradeneeded: ({ target }) => target.result.createObjectStore("reviews"),
    }),
  );
  return (await database).transaction("reviews", mode).objectStore("reviews");
}

export const loadReview = async () => answerOf((await store("readonly")).get(me.id));
export const saveReview = async (review) => answerOf((await store("readwrite")).put(review, me.id));

export async function dropReview() {
  for (const key of Object.keys(localStorage)) if (key.startsWith(`decision ${me.id} `)) localStorage.removeItem(key);
  await answerOf((await store("readwrite")).delete(me.id));
}

// Each decision is an item of its own, written at once. So a reload loses none, and two tabs do not overwrite each other's.
export function decisionsOn({ scanFingerprint, matches }) {
  const keyOf = (refId) => `decision ${me.id} ${scanFingerprint.slice(-16)} ${refId}`;
  const of = (refId) => JSON.parse(localStorage.getItem(keyOf(refId)));
  return {
    of,
    all: () => matches.map(({ refId }) => of(refId)).filter(Boolean),
    record: (decision) => localStorage.setItem(keyOf(decision.refId), JSON.stringify(decision)),
  };
}
