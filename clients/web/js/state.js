// What the parts of the page share, and the events by which they hear of it:
//   base      another base was chosen, so all that was shown is void
//   change    the base or the session has changed, here or through another client
//   select    another symbol was chosen, or `centres` has changed
//   paint     `marks` or `suspects` has changed

export const state = {
  kb: "default",
  info: null, // kb.info
  sessionName: "explorer",
  session: null, // session.info, or null while it is not open
  choices: [], // the statements that are choices
  selected: null,
  centres: [], // what the network keeps in view: the chosen symbol, or the leading suspects
  marks: {}, // what the open tab lights up: see paint.js
  suspects: new Set(), // the assumptions in the nogoods that are listed
};

const events = new EventTarget();
export const on = (name, listener) => events.addEventListener(name, () => listener());
export const emit = (name) => events.dispatchEvent(new Event(name));

// The parameters that put a query in the present base and session.
export function scope() {
  return state.session ? { kb: state.kb, session: state.sessionName } : { kb: state.kb };
}

export function select(symbol) {
  state.selected = symbol;
  lookAt([symbol]);
}

export function lookAt(symbols) {
  state.centres = symbols;
  emit("select");
}

export function mark(marks) {
  state.marks = marks;
  emit("paint");
}
