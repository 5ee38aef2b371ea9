// The WebSocket to the server. It notices silence, and connects again by itself.

import { store, update, watch } from "./store.js";

const SILENCE_MS = 1500;
const GIVE_UP_MS = 6000;
const RETRY_MS = 700;
// A moving cursor must stay well inside the server's rate limit.
const LOOK_MS = 80;

const handlers = new Map();
let socket, silence, givingUp, lookTimer;
let lastLook = "";

export function on(type, handler) {
  handlers.set(type, [...(handlers.get(type) ?? []), handler]);
}

function announce(type, message) {
  for (const handler of handlers.get(type) ?? []) handler(message);
}

/** Nothing is kept for later: a command that cannot go now must not go by surprise. */
export function send(message) {
  if (store.isConnected && socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
  else announce("reply", { command: message.text ?? "", word: "SILENT", lines: [] });
}

function look() {
  const { language, route, menu, inspected } = store;
  const text = JSON.stringify({ type: "look", language, route, element: menu ?? inspected });
  if (lookTimer || text === lastLook || socket?.readyState !== WebSocket.OPEN) return;
  socket.send((lastLook = text));
  lookTimer = setTimeout(() => {
    lookTimer = null;
    look();
  }, LOOK_MS);
}

function expectNews() {
  clearTimeout(silence);
  clearTimeout(givingUp);
  silence = setTimeout(() => update({ isConnected: false }), SILENCE_MS);
  givingUp = setTimeout(reconnect, GIVE_UP_MS);
}

function hear(event) {
  const { type, log, ...message } = JSON.parse(event.data);
  expectNews();
  if (type === "news") update({ ...message, isConnected: true });
  else announce(type, message);
  if (log) announce("log", log);
}

function reconnect() {
  clearTimeout(givingUp);
  socket.onopen = socket.onmessage = socket.onclose = null;
  socket.close();
  update({ isConnected: false });
  setTimeout(connect, RETRY_MS);
}

export function connect() {
  socket = new WebSocket(`ws://${location.host}${location.pathname.replace(/[^/]*$/, "socket")}`);
  socket.onopen = () => {
    lastLook = "";
    announce("open");
    look();
  };
  socket.onmessage = hear;
  socket.onclose = reconnect;
  expectNews();
}

watch(["language", "route", "menu", "inspected"], look);
