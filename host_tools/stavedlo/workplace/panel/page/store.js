// All that the page knows. Every other module draws from this, or changes it through `update`.

export const store = {
  // The server's topics.
  plan: null,
  state: null,
  focus: null,
  simulation: null,
  listing: null,
  times: null,
  panels: null,
  // This browser's own.
  isConnected: false,
  language: "EN",
  isTouch: matchMedia("(hover: none), (pointer: coarse), (max-width: 600px)").matches,
  card: "simulation", // The dock's card, where there is room for only one.
  aids: true,
  pointed: null, // The element under the cursor, or with the keyboard's focus.
  inspected: null, // The last one that was.
  followed: null, // The signal that a scenario has last spoken of.
  hasStack: false, // Whether the route stack has a card in the dock.
  route: null, // [verb, signal], while a target is awaited.
  menu: null, // The element whose menu is open.
};

const watchers = [];

export function watch(topics, draw) {
  watchers.push({ topics, draw });
}

export function update(changes) {
  const changed = Object.keys(changes).filter((topic) => store[topic] !== changes[topic]);
  Object.assign(store, changes);
  for (const { topics, draw } of watchers) {
    if (topics.some((topic) => changed.includes(topic))) draw();
  }
}

export const status = () => (store.isConnected && store.state ? store.state.status : "disconnected");

/** Nothing that was heard before a silence is shown. */
export const elementState = (name) => (store.isConnected && own(store.state?.elements, name)) || {};

export function details(name) {
  return status() === "live" || status() === "fault"
    ? [store.focus?.details].find((heard) => heard?.name === name)
    : undefined;
}

/** An element may well be called "constructor". */
export const own = (table, name) => (table && Object.hasOwn(table, name) ? table[name] : undefined);
