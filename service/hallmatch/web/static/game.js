// The paper's game against the service, which plays as well as can be.

import { withFields } from "./api.js";
import { byId } from "./dom.js";
import { Marks, draw } from "./drawing.js";

const sideAt = (turn) => (turn % 2 ? "right" : "left");

/** `act` runs a user's action, handing it an `ask` and showing any error. */
export async function showGame({ body, graph }, ask, act) {
  const human = Number(byId("game-side").value);

  async function advance(play, ask) {
    const judge = () => ask("game", withFields(body, { play, trace: undefined }));
    let position = await judge();
    if (position.to_move !== human && !position.finished) {
      play = [...play, position.winning_move ?? position.legal_moves[0]];
      position = await judge();
    }
    const marks = new Marks();
    marks.path(play.map((label, turn) => ({ side: sideAt(turn), label })));
    for (const move of position.legal_moves) {
      marks.vertex(sideAt(play.length), move, { onPick: () => act((ask) => advance([...play, move], ask)) });
    }
    const hadFocus = byId("picture").contains(document.activeElement);
    draw(graph, marks, "Numbers and dashed lines: the path. A dashed outline: you can move there.");
    byId("game-status").textContent = `${verdict(position, human)}\nPath: ${["v0", "v1", ...play].join(" → ")}`;
    if (hadFocus) (byId("picture").querySelector("button") ?? byId("game-status")).focus();
  }

  await advance([], ask);
}

function verdict({ finished, winner }, human) {
  if (finished) return winner === human ? "You win: the service has no move." : "The service wins: you have no move.";
  return winner === human ? "Your move. You can force a win." : "Your move. The service can force a win.";
}
